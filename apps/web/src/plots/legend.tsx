import type { ReactNode } from 'react';
import { seriesColour, seriesSymbol } from './frame';

const OUTLINES: Record<ReturnType<typeof seriesSymbol>, string> = {
  circle: 'M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
  square: 'M-3.5-3.5h7v7h-7z',
  triangle: 'M0-4.5L4.6 3.5H-4.6z',
  diamond: 'M0-5.5L3.4 0L0 5.5L-3.4 0z',
  wye: 'M1.4.8V5h-2.8V.8L-5-1.3l1.4-2.4L0-1.6l3.6-2.1L5-1.3z',
  star: 'M0-5.5l1.2 3.8h4L2 .6l1.2 3.8L0 2.1l-3.2 2.3L-2 .6l-3.2-2.3h4z',
  cross: 'M-4.5-1.5h3v-3h3v3h3v3h-3v3h-3v-3h-3z',
};

interface LegendProps {
  title?: string;
  series: readonly string[];
  dashed?: string | false;
}

/** Names the series in the order of their colours, and after them a dashed line if there is one. */
export function Legend({ title, series, dashed }: LegendProps): ReactNode {
  return (
    <ul className="legend">
      {title && <li className="muted">{title}</li>}
      {series.map((label, index) => (
        <li key={index}>
          <svg viewBox="-6 -6 12 12" width="12" height="12" aria-hidden>
            <path d={OUTLINES[seriesSymbol(index)]} fill={seriesColour(index)} />
          </svg>
          {label}
        </li>
      ))}
      {dashed && (
        <li>
          <svg width="18" height="12" aria-hidden>
            <path d="M0 6h18" stroke="currentColor" strokeDasharray="4 3" />
          </svg>
          {dashed}
        </li>
      )}
    </ul>
  );
}
