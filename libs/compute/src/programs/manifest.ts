// Reads a program's manifest, and hashes it with the files that it names.
import { createHash } from 'node:crypto';
import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InvalidInput, readDocument } from '@tailrun/experiment';
import { defineProgram, type AnyPlugin, type EstimatorPlugin } from '@tailrun/pricing';
import { readPluginFile } from '../plugin-file';

/** An estimator that another process computes. */
export interface Program extends EstimatorPlugin {
  command: readonly string[];
  folder: string;
  /** Whether its files are still those that were hashed. The command reads them anew whenever it starts. */
  isUnchanged(): boolean;
}

export function isProgram(plugin: AnyPlugin): plugin is Program {
  return 'command' in plugin;
}

/** Throws InvalidInput for a manifest that is unfit. */
export function loadProgram(file: string): Program {
  const bytes = readPluginFile(file);
  const { plugin, command, files } = definitionIn(file, readDocument(bytes, file));
  const folder = dirname(realpathSync(file));
  // Without a list, an edited script would be served the stored runs of the old one.
  const named = files ?? command.filter((word) => !/^([/\\]|\.\.|\w:)/.test(word) && statOf(folder, word)?.isFile());

  const hashNow = (): string => hashOf([bytes, ...named.map((name) => readPluginFile(resolve(folder, name)))]);
  const stampNow = (): string => named.map((name) => statOf(folder, name)?.ctimeMs).join();
  let stamp = stampNow();
  const hash = hashNow();

  function isUnchanged(): boolean {
    const latest = stampNow();
    if (latest !== stamp && named.every((name) => statOf(folder, name)?.isFile()) && hashNow() === hash) stamp = latest;
    return latest === stamp;
  }
  return { ...plugin, hash, command, folder, isUnchanged };
}

function definitionIn(file: string, manifest: unknown): ReturnType<typeof defineProgram> {
  const isExperiment = typeof manifest === 'object' && manifest !== null && 'model' in manifest;
  try {
    return defineProgram(manifest);
  } catch (error) {
    const message = isExperiment ? "This is an experiment, not a program's manifest." : (error as Error).message;
    throw new InvalidInput([{ file, message }]);
  }
}

function statOf(folder: string, name: string): ReturnType<typeof statSync> {
  try {
    return statSync(resolve(folder, name));
  } catch {
    return undefined;
  }
}

/** A checkout's line endings do not change the hash of a text. */
function hashOf(contents: readonly Buffer[]): string {
  const hash = createHash('sha256');
  for (const bytes of contents) {
    const plain = bytes.includes(0) ? bytes : Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
    hash.update(`${plain.length}:`).update(plain);
  }
  return hash.digest('hex');
}
