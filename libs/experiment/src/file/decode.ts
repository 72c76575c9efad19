import { isUtf8 } from 'node:buffer';
import { formatCount } from '@tailrun/documents';
import { LIMITS } from '../limits';
import { refuseAt } from './node';

/** Comes along when an experiment is copied from a page. */
const MARKDOWN_FENCE = /^```\w* *$/gm;

/** The text of a file as editors and shells save it, with plain line ends and plain spaces. */
export function decodeText(source: Uint8Array | string, file?: string): string {
  const bytes = typeof source === 'string' ? Buffer.byteLength(source) : source.length;
  if (bytes > LIMITS.fileBytes) {
    const limit = `${formatCount(LIMITS.fileBytes)} bytes`;
    refuseAt({ file }, `The file is larger than the limit of ${limit}. Write long lists as ranges, or split it.`);
  }
  const text = typeof source === 'string' ? source : decodeBytes(source);
  if (text.includes('\0')) refuseAt({ file }, 'This is not a text file. Save it as YAML or JSON in UTF-8.');
  return withPlainLines(text).replace(/[\u00a0\u2007\u202f]/g, ' ');
}

export function withPlainLines(text: string): string {
  return text
    .replace(/^\ufeff+/, '')
    .replace(/\r\n?/g, '\n')
    .replace(MARKDOWN_FENCE, '');
}

/** Whether the bytes name no encoding, so that what is not ASCII may have been misread. */
export function encodingIsGuessed(source: Uint8Array | string): boolean {
  return typeof source !== 'string' && !utf16Encoding(source) && !isUtf8(source);
}

/** Without a byte-order mark, UTF-16 shows in the zero half of a first character that is ASCII. */
function utf16Encoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

export function decodeBytes(bytes: Uint8Array): string {
  if (!encodingIsGuessed(bytes)) return decodeAs(utf16Encoding(bytes) ?? 'utf-8', bytes);
  // Line by line, so that one stray byte does not garble the rest of a file in UTF-8.
  return Buffer.from(bytes)
    .toString('latin1')
    .split('\n', LIMITS.bookLines + 1)
    .map((line) => Buffer.from(line, 'latin1'))
    .map((line) => (isUtf8(line) ? line.toString() : decodeAs('windows-1252', line)))
    .join('\n');
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Streaming avoids a shortcut in some Node releases that reads Windows-1252 as Latin-1, and so loses € and “ ”.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}
