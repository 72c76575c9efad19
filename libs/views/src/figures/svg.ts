// A figure as a file that stands alone: with its legend and caption, fixed colours, and no style sheet.
import { plot } from '@observablehq/plot';
import { oneLine } from '@tailrun/documents/text';
import { KEY_HEIGHT, type Figure, type LegendEntry } from './figure';
import { LINE_HEIGHT, widthOf, wrap } from './text';

const WIDTH = 560;
const PADDING = 10;

/** The dashboard's light theme. */
const SERIES = '#2a6fd0 #d9690f #14926c #b8449a #7357d2 #a08400 #1596b5 #cf3f45 #8a6247 #667080'.split(' ');
const COLOURS: Record<string, string> = {
  ink: '#1a2029',
  muted: '#5d6776',
  line: '#e3e6eb',
  surface: '#ffffff',
  ...Object.fromEntries(SERIES.map((colour, index) => [`series-${index}`, colour])),
};

/** Outside a browser, `document` is a stand-in for the plotting library to draw in. */
export function toSvg({ title, caption, legend, drawing }: Figure, document: Document): string {
  const drawn = plot({ ...drawing(WIDTH), width: WIDTH, document });
  const key = legendOf(legend);
  const captionTop = key.height + Number(drawn.getAttribute('height')) + LINE_HEIGHT;
  const captionText = wrap(oneLine(caption), WIDTH);
  const height = Math.ceil(captionTop + captionText.split('\n').length * LINE_HEIGHT + 2 * PADDING);
  const size = { width: WIDTH + 2 * PADDING, height };
  const marks = [...drawn.children].filter(
    (child) => child.localName !== 'style' && child.getAttribute('aria-label') !== 'tip',
  );
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    role: 'img',
    fontFamily: 'Helvetica, Arial, sans-serif',
    fontSize: 11,
    fill: COLOURS.ink,
  };
  const content = [
    key.markup,
    element('g', { transform: `translate(0 ${key.height})`, textAnchor: 'middle' }, marks.map(serialise).join('\n')),
    textOf(captionText, 0, captionTop + LINE_HEIGHT / 2),
  ];
  const parts = [
    element('title', {}, escape(title)),
    element('rect', { ...size, fill: COLOURS.surface }),
    element('g', { transform: `translate(${PADDING} ${PADDING})` }, content.join('\n')),
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('svg', root, `\n${parts.join('\n')}\n`)}\n`;
}

/** The entries side by side, on as many lines as they need. */
function legendOf(entries: readonly LegendEntry[]): { markup: string; height: number } {
  let [x, top, bottom] = [0, 0, 0];
  const drawn = entries.map(({ label, key }) => {
    const indent = key ? key.width + 6 : 0;
    const text = wrap(oneLine(label), WIDTH - indent);
    const width = indent + widthOf([text]);
    if (x > 0 && x + width > WIDTH) [x, top] = [0, bottom];
    const transform = `translate(${x} ${top + KEY_HEIGHT / 2})`;
    x += width + 14;
    bottom = Math.max(bottom, top + text.split('\n').length * LINE_HEIGHT + 6);
    const paths = key?.paths.map((path) => element('path', { ...path })) ?? [];
    return element('g', { transform }, paths.join('') + textOf(text, indent, 0));
  });
  return { markup: element('g', { 'aria-label': 'legend' }, drawn.join('\n')), height: bottom };
}

/** `y` is the middle of the first line. */
function textOf(text: string, x: number, y: number): string {
  return text
    .split('\n')
    .map((line, position) => element('text', { x, y: y + 4 + position * LINE_HEIGHT }, escape(line)))
    .join('');
}

function serialise(node: Node): string {
  if (node.nodeType === node.TEXT_NODE) return escape(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  const values = Object.fromEntries([...attributes].map(({ name, value }) => [name, value]));
  return element(localName, values, [...childNodes].map(serialise).join(''));
}

function element(name: string, attributes: Record<string, string | number | undefined>, content = ''): string {
  const written = Object.entries(attributes).flatMap(([attribute, value]) => {
    const hyphenated = attribute === 'viewBox' ? attribute : attribute.replace(/[A-Z]/g, '-$&').toLowerCase();
    return value === undefined ? [] : ` ${hyphenated}="${escape(fixedColour(String(value)))}"`;
  });
  return `<${name}${written.join('')}${content === '' ? '/>' : `>${content}</${name}>`}`;
}

/** Few programs but browsers know variables. */
function fixedColour(value: string): string {
  return value === 'currentColor'
    ? COLOURS.ink
    : value.replace(/^var\(--([\w-]+)\)$/, (_, name: string) => COLOURS[name]);
}

function escape(text: string): string {
  return oneLine(text).replace(/[&<>"]/g, (sign) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[sign] ?? '&quot;');
}
