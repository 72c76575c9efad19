import type { ReactNode } from 'react';

/** A browser may break a line at the minus of 3.8e-19, or anywhere in a narrow cell. This keeps each number whole. */
export function withWholeNumbers(text: ReactNode): ReactNode {
  if (typeof text !== 'string') return text;
  return text.split(/((?<![\p{L}\d.])-?\d[\d.]{0,20}(?:,\d{3})*(?:e[-+]?\d+)?%?)/u).map((part, index) =>
    index % 2 === 1 ? (
      <span key={index} className="whole">
        {part}
      </span>
    ) : (
      part
    ),
  );
}
