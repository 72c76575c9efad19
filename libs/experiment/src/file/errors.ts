import { describeInputError, formatCount, type InputError, type Warning } from '@tailrun/documents';
import { InvalidInput } from '../invalid-input';
import { shorten } from '../wording';
import type { Path, Place, RefusedNode } from './node';

function errorAt(place: Place, path: Path, message: string): InputError {
  return { ...place, ...(path.length > 0 && { field: shorten(path.join('.')) }), message };
}

const REPORTED_ERRORS = 100;

/** Gathers errors, so that they all come at once, and the warnings about input that is accepted. */
export class Errors {
  private readonly found: InputError[] = [];
  private readonly seen = new Set<string>();
  private readonly doubts = new Map<string, { code: string; first: InputError; count: number }>();

  add(place: Place, path: Path, message: string): RefusedNode {
    const error = errorAt(place, path, message);
    // An anchor's mistake is met again at each of its aliases.
    const identity = JSON.stringify(error);
    if (!this.seen.has(identity)) this.found.push(error);
    this.seen.add(identity);
    if (this.found.length >= REPORTED_ERRORS) {
      throw new InvalidInput([...this.inFileOrder(), { message: `Checking stopped at ${REPORTED_ERRORS} errors.` }]);
    }
    return { kind: 'refused', place };
  }

  /** Of those with one code and field, the first is worded and the others are counted. */
  warn(code: string, place: Place, path: Path, message: string): void {
    const identity = [code, ...path.filter((step) => typeof step === 'string')].join();
    const doubt = this.doubts.get(identity) ?? { code, first: errorAt(place, path, message), count: 0 };
    doubt.count++;
    this.doubts.set(identity, doubt);
  }

  warnings(): Warning[] {
    return [...this.doubts.values()].map(({ code, first, count }) => ({
      code,
      message: describeInputError(first) + (count > 1 ? ` Likewise ${formatCount(count - 1)} more.` : ''),
    }));
  }

  throwIfAny(): void {
    if (this.found.length > 0) throw new InvalidInput(this.inFileOrder());
  }

  private inFileOrder(): InputError[] {
    return this.found.toSorted(
      (a, b) => (a.row ?? 0) - (b.row ?? 0) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    );
  }
}
