import { formatCount } from '@tailrun/documents';
import { LIMITS } from '../limits';
import { refuseAt } from './node';

/** The text of a file as editors and shells save it, with plain line ends and plain spaces. */
export function decodeText(source: Uint8Array | string, file?: string): string {
  const bytes = typeof source === 'string' ? Buffer.byteLength(source) : source.length;
  if (bytes > LIMITS.fileBytes) {
    const limit = `${formatCount(LIMITS.fileBytes)} bytes`;
    refuseAt({ file }, `The file is larger than the limit of ${limit}. Write long lists as ranges, or split it.`);
  }
  const text = typeof source === 'string' ? source : decodeBytes(source);
  if (text.includes('\0')) refuseAt({ file }, 'This is not a text file. Save it as YAML or JSON in UTF-8.');
  return text
    .replace(/^\ufeff+/, '')
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00a0\u2007\u202f]/g, ' ');
}

function decodeBytes(bytes: Uint8Array): string {
  // Without a byte-order mark, UTF-16 shows in the zero half of a first character that is ASCII.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return decodeAs('utf-16le', bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return decodeAs('utf-16be', bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decodeAs('windows-1252', bytes);
  }
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Streaming avoids a shortcut in some Node releases that reads Windows-1252 as Latin-1, and so loses € and “ ”.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}
