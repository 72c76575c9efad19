import { decodeText } from './decode';
import { Errors } from './errors';
import { toValue } from './node';
import { parseFile } from './yaml';

/** The plain value of any YAML or JSON file, read as an experiment file is. Throws InvalidInput. */
export function readDocument(source: Uint8Array, file: string): unknown {
  const errors = new Errors();
  const root = parseFile(decodeText(source, file), file, errors);
  errors.throwIfAny();
  return toValue(root);
}
