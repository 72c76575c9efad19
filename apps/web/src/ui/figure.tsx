import { plot } from '@observablehq/plot';
import { KEY_HEIGHT, toSvg, type Figure, type LegendEntry } from '@tailrun/views/figures';
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { SaveAs } from './save';
import { useWidth } from './use-width';
import { withWholeNumbers } from './whole-numbers';

interface FigureCardProps<Datum> {
  /** It is drawn anew whenever this changes, so keep it in `useMemo`. */
  figure: Figure;
  /** Shown beside the title. */
  controls?: ReactNode;
  /** Called on a click with the datum whose tip is showing. */
  onPick?: (datum: Datum) => void;
  wide?: boolean;
}

export function FigureCard<Datum>({ figure, controls, onPick, wide }: FigureCardProps<Datum>): ReactNode {
  const { title, caption, legend, drawing } = figure;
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
  const svg = { name: 'SVG', extension: 'svg', mediaType: 'image/svg+xml', write: () => toSvg(figure, document) };

  return (
    <figure className={wide ? 'card wide' : 'card'}>
      <div className="figure-head">
        <h3>{title}</h3>
        {controls}
        <SaveAs what={title} forms={[svg]} />
      </div>
      <Legend entries={legend} />
      <div
        ref={canvas}
        className={onPick ? 'plot pickable' : 'plot'}
        role="img"
        aria-label={`Plot: ${title}`}
        onPointerUp={({ pointerType, button }) => button === 0 && pick(pointerType)}
      />
      {caption && <figcaption>{withWholeNumbers(caption)}</figcaption>}
    </figure>
  );
}

function Legend({ entries }: { entries: readonly LegendEntry[] }): ReactNode {
  return (
    <ul className="legend">
      {entries.map(({ label, key }, index) => (
        <li key={index}>
          {key && (
            <svg
              viewBox={`0 ${-KEY_HEIGHT / 2} ${key.width} ${KEY_HEIGHT}`}
              width={key.width}
              height={KEY_HEIGHT}
              aria-hidden
            >
              {key.paths.map((path, layer) => (
                <path key={layer} {...path} />
              ))}
            </svg>
          )}
          <span>{withWholeNumbers(label)}</span>
        </li>
      ))}
    </ul>
  );
}
