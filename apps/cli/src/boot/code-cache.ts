// Compiling the coordinator takes longer than all else that a short command does, so V8's bytecode is kept in the
// user's cache folder. The cache is only a short cut: whatever goes wrong with it, the source is compiled instead.
import { closeSync, fstatSync, mkdirSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { existsSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { userFolders } from '../user-folders';
import { SETTLED } from './settled';

/** Below this, a chunk compiles in less time than it takes to open its cache. */
const SMALLEST_CACHED_BYTES = 10_000;
/** Room for several builds or versions of Node. */
const FOLDER_LIMIT_BYTES = 50e6;
const CHECKSUM_BYTES = 4;

const cacheFolder = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : userFolders()?.cache;
/** Stands for V8's version and its flags. */
const tag = cachedDataVersionTag();
const unsaved = new Map<string, Script>();

/** Saves what has been compiled from source so far. */
export function saveCode(): void {
  // Once a flag has changed, V8 would mark the bytecode as unfit for the next start.
  if (unsaved.size === 0 || cachedDataVersionTag() !== tag) return;
  try {
    const folder = dirname([...unsaved.keys()][0]);
    if (!isOwn(statSync(nearestExisting(folder)))) return;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const [file, script] of unsaved) write(file, script.createCachedData());
    removeOldest(folder);
  } catch {
    // The disk is full or read-only, or another command is tidying up.
  } finally {
    unsaved.clear();
  }
}

export function compile(filename: string, source: Buffer): Script {
  // The build writes ASCII alone, which this decodes fastest.
  const text = source.toString('latin1');
  if (!cacheFolder || source.length < SMALLEST_CACHED_BYTES) return new Script(text, { filename });
  // Of the source, V8 checks only the length.
  const file = join(cacheFolder, 'code', [basename(filename, '.js'), crc32(source), process.arch, tag].join('-'));
  const cachedData = read(file);
  const script = new Script(text, { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) unsaved.set(file, script);
  return script;
}

/** V8 would crash on damaged bytecode. Another user's is not run, since sudo may keep HOME. */
function read(file: string): Buffer | undefined {
  let fd: number | undefined;
  try {
    fd = openSync(file, 'r');
    if (!isOwn(fstatSync(fd))) return undefined;
    const bytes = readFileSync(fd);
    const code = bytes.subarray(0, -CHECKSUM_BYTES);
    return bytes.readUInt32BE(code.length) === crc32(code) ? code : undefined;
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function write(file: string, code: Buffer): void {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32BE(crc32(code));
  const draft = `${file}.${process.pid}`;
  try {
    writeFileSync(draft, Buffer.concat([code, checksum]), { mode: 0o600, flag: 'wx' });
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

function removeOldest(folder: string): void {
  const files = readdirSync(folder).map((name) => ({ name, ...statSync(join(folder, name)) }));
  let bytes = 0;
  for (const { name, size } of files.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    if ((bytes += size) > FOLDER_LIMIT_BYTES) rmSync(join(folder, name));
  }
}

function isOwn({ uid }: { uid: number }): boolean {
  return uid === (process.geteuid?.() ?? uid);
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

// Late, since only the functions that have been called by then have bytecode.
process.on(SETTLED, saveCode);
process.once('exit', (code) => code === 0 && saveCode());
