import type { ReactNode } from 'react';

/** Where the figures of a column line up: at the decimal point, the unit or the ±. */
const MARKS = { figure: /[.e]/, duration: / \D+$/, estimate: / ±/ };

/** Gives the part of each text from the mark on the same width, so that in a right-aligned column the marks line up. */
export function align(
  title: string,
  texts: readonly string[],
  alignment: keyof typeof MARKS,
): { title: ReactNode; cells: ReactNode[] } {
  const cut = (text: string): [head: string, tail: string] => {
    const at = MARKS[alignment].exec(text)?.index ?? text.length;
    return [text.slice(0, at), text.slice(at)];
  };
  // The title of an estimate has a ± of its own.
  const alignsTitle = alignment === 'estimate';
  const width = `${Math.max(...(alignsTitle ? [title, ...texts] : texts).map((text) => widthInDigits(cut(text)[1])))}ch`;
  const place = (text: string): ReactNode => {
    const [head, tail] = cut(text);
    return (
      <>
        {head}
        <span className={`tail ${alignment}`} style={{ minWidth: width }}>
          {withExponents(tail)}
        </span>
      </>
    );
  };
  return { title: alignsTitle ? place(title) : title, cells: texts.map(place) };
}

function widthInDigits(text: string): number {
  const narrow = text.replace(/[^ .,()[\]-]/g, '').length;
  return 1.03 * text.length - 0.5 * narrow;
}

/** Sets an exponent apart: tabular figures would widen its minus sign, and it matters as much as the mean. */
function withExponents(text: string): ReactNode[] {
  return text.split(/(\)?e-?\d+)/).map((part, index) =>
    index % 2 === 1 ? (
      <span key={index} className="exponent">
        {part}
      </span>
    ) : (
      part
    ),
  );
}
