import { plot, type PlotOptions } from '@observablehq/plot';
import { useEffect, useLayoutEffect, useRef, useState, type ReactNode, type RefObject } from 'react';

/** A plot at a given width. It is drawn anew whenever this function changes, so keep it in `useMemo`. */
export type Drawing = (width: number) => PlotOptions;

interface FigureProps<Datum> {
  title: string;
  caption?: ReactNode;
  /** Shown beside the title. */
  controls?: ReactNode;
  legend?: ReactNode;
  drawing: Drawing;
  /** Called on a click with the datum whose tip is showing. */
  onPick?: (datum: Datum) => void;
  wide?: boolean;
}

export function Figure<Datum>({
  title,
  caption,
  controls,
  legend,
  drawing,
  onPick,
  wide,
}: FigureProps<Datum>): ReactNode {
  const canvas = useRef<HTMLDivElement>(null);
  const width = useWidth(canvas);
  const drawn = useRef<ReturnType<typeof plot>>(null);

  useLayoutEffect(() => {
    if (width === 0) return;
    drawn.current = plot({ ...drawing(width), width });
    // The content security policy allows no inline style sheet; plots.css has its rules.
    drawn.current.querySelector('style')?.remove();
    canvas.current?.replaceChildren(drawn.current);
  }, [drawing, width]);

  // A finger has no hover: its tap shows the tip, and must not leave the page.
  const pick = (pointerType: string): void => {
    if (pointerType === 'mouse' && drawn.current?.value) onPick?.(drawn.current.value as Datum);
  };

  return (
    <figure className={wide ? 'card wide' : 'card'}>
      <div className="figure-head">
        <h3>{title}</h3>
        {controls}
      </div>
      {legend}
      <div
        ref={canvas}
        className={onPick ? 'plot pickable' : 'plot'}
        role="img"
        aria-label={`Plot: ${title}`}
        onPointerUp={({ pointerType, button }) => button === 0 && pick(pointerType)}
      />
      {caption && <figcaption>{caption}</figcaption>}
    </figure>
  );
}

function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(Math.floor(contentRect.width)));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return width;
}
