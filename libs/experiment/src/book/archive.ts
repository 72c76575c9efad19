// An xlsx file is a zip archive of XML parts.
import { Parser, decode } from 'saxen';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { decodeBytes } from '../file/decode';
import { LIMITS } from '../limits';
import { refuseSize } from './sheet';

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their namespace prefix. `close` gets the text since the last tag that opened. */
export interface XmlVisitor {
  open?(name: string, attributes: () => Attributes): void;
  close?(name: string, text: string): void;
}

/** Far more than any workbook has. */
const MOST_PARTS = 10_000;

export class Archive {
  private unpackedBytes = 0;

  private constructor(
    private readonly file: string,
    private readonly zip: ZipFile,
    private readonly parts: Map<string, Entry>,
  ) {}

  static async open(bytes: Uint8Array, file: string): Promise<Archive> {
    const zip = await fromBufferPromise(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    if (zip.entryCount > MOST_PARTS) refuseSize(file, MOST_PARTS, 'parts');
    const parts = new Map<string, Entry>();
    for await (const entry of zip.eachEntry()) parts.set(entry.fileName.toLowerCase(), entry);
    return new Archive(file, zip, parts);
  }

  has(part: string): boolean {
    return this.parts.has(part.toLowerCase());
  }

  async visit(part: string, { open, close }: XmlVisitor): Promise<void> {
    const localName = (name: string): string => name.slice(name.indexOf(':') + 1);
    let text = '';
    const parser = new Parser();
    parser.on('openTag', (name, attributes) => {
      text = '';
      open?.(localName(name), attributes);
    });
    parser.on('text', (more) => (text += decode(more)));
    parser.on('cdata', (more) => (text += more));
    parser.on('closeTag', (name) => close?.(localName(name), text));
    parser.on('error', (error) => {
      throw error;
    });
    parser.parse(await this.unpack(part));
  }

  /** The attributes of every element of one name, decoded and without their prefixes. */
  async elements(part: string, wanted: string): Promise<Attributes[]> {
    const found: Attributes[] = [];
    await this.visit(part, { open: (name, attributes) => name === wanted && found.push(decoded(attributes())) });
    return found;
  }

  /** The size that the archive states can be relied on: unpacking fails as soon as a part exceeds it. */
  private async unpack(part: string): Promise<string> {
    const entry = this.parts.get(part.toLowerCase());
    if (!entry) throw new Error(`it has no part ${part}`);
    this.unpackedBytes += entry.uncompressedSize;
    if (this.unpackedBytes > LIMITS.unpackedBookBytes) {
      refuseSize(this.file, LIMITS.unpackedBookBytes, 'bytes once unpacked');
    }
    return decodeBytes(Buffer.concat(await (await this.zip.openReadStreamPromise(entry)).toArray()));
  }
}

export function decoded(attributes: Attributes): Attributes {
  return Object.fromEntries(
    Object.entries(attributes).map(([name, value = '']) => [name.replace(/^\w+:/, ''), decode(value)]),
  );
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}
