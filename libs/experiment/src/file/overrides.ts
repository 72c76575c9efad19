import { SECTIONS } from '@tailrun/pricing';
import { expandBookShorthand } from '../book/options';
import { InvalidInput } from '../invalid-input';
import { LIMITS } from '../limits';
import { splitAxisKey, splitPath, startsWith } from '../sweep/paths';
import { RANGE_KEYS } from '../sweep/range';
import { findKeyword, shorten } from '../wording';
import type { Errors } from './errors';
import { childOf, emptyMap, isNull, scalar, type MapNode, type Node } from './node';
import { expandShorthand } from './sections';
import { parseYaml } from './yaml';

export interface Overridden {
  root: MapNode;
  /** Whether an override gives this path one value at every point. */
  isFixed(path: readonly string[]): boolean;
}

/** Applies each `path=value` to the file as written. */
export function applyOverrides(written: MapNode, overrides: readonly string[], errors: Errors): Overridden {
  const changes: { path: string[]; change: Change }[] = [];
  let root = written;
  for (const override of overrides) {
    const read = readOverride(override, errors);
    if (!read) continue;
    changes.push(read);
    root = applyChange(root, read.path, read.change);
  }
  return { root, isFixed: (swept) => changes.some(({ path, change }) => change.fixes(path, swept)) };
}

function readOverride(override: string, errors: Errors): { path: string[]; change: Change } | undefined {
  const place = { file: `--set ${shorten(override)}` };
  const equals = override.indexOf('=');
  const path = splitPath(override.slice(0, Math.max(equals, 0)));
  if (path.includes('') || path.length > LIMITS.nesting) {
    errors.add(place, [], 'Expected path=value, such as model.volatility=0.3.');
    return undefined;
  }
  const value = readValue(override.slice(equals + 1).trim(), path, place, errors);
  return { path, change: new Change(value, errors) };
}

/** It wins over the sweep too, or it would silently do nothing. */
function applyChange(root: MapNode, path: string[], change: Change): MapNode {
  if (startsWith(path, ['sweep'])) return change.assign(root, pathInSweep(root, path)) as MapNode;

  const sweepKey = keyIn(root, 'sweep');
  const sweep = root.fields.get(sweepKey);
  if (sweep?.kind !== 'map') return change.assign(root, path) as MapNode;

  const axes = [...sweep.fields].flatMap(([key, axis]) => change.assignInAxis(key, axis, path));
  const withSweep: MapNode = {
    ...root,
    fields: new Map(root.fields).set(sweepKey, { ...sweep, fields: new Map(axes) }),
  };
  const replacedBySweep = axes.some(([key]) => splitAxisKey(key).some((swept) => startsWith(path, swept)));
  return replacedBySweep ? withSweep : (change.assign(withSweep, path) as MapNode);
}

function readValue(text: string, path: string[], place: { file: string }, errors: Errors): Node {
  if (text === '') return errors.add(place, [], 'The value is missing. Write one, or null to remove the key.');
  if (findKeyword(path[0], ['name', 'description']) && !/^["']/.test(text)) return scalar(text, place);
  try {
    return parseYaml(text, errors, () => place);
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    return errors.add(place, [], error.errors[0].message);
  }
}

/** An axis has dots in its key, so `sweep.model.volatility.count` is three steps. */
function pathInSweep(root: MapNode, [sweepKey, ...steps]: string[]): string[] {
  if (steps.length === 0) return [sweepKey];
  const sweep = root.fields.get(keyIn(root, sweepKey));
  const [axis, last] = [steps.slice(0, -1).join('.'), steps[steps.length - 1]];
  const inRange = sweep?.kind === 'map' && sweep.fields.get(keyIn(sweep, axis))?.kind === 'map';
  return inRange && findKeyword(last, RANGE_KEYS) ? [sweepKey, axis, last] : [sweepKey, steps.join('.')];
}

/** The key as the file spells it. */
function keyIn(map: MapNode, key: string): string {
  return findKeyword(key, map.fields.keys()) ?? key;
}

function inLongForm(key: string, node: Node): Node {
  if (findKeyword(key, ['book'])) return expandBookShorthand(node);
  return findKeyword(key, SECTIONS) ? expandShorthand(node) : node;
}

class Change {
  constructor(
    private readonly value: Node,
    private readonly errors: Errors,
  ) {}

  /** Sets the value at `path`, of which `node` stands at the first `depth` steps. */
  assign(node: Node | undefined, path: string[], depth = 0): Node {
    if (depth === path.length) return this.value;
    if (node?.kind === 'refused') return node;
    const step = path[depth];
    if (node?.kind === 'list') {
      const item = childOf(node, step);
      if (item) return { ...node, items: node.items.with(Number(step), this.assign(item, path, depth + 1)) };
      const message = `The list has no element ${shorten(step)}: its ${node.items.length} are counted from 0.`;
      this.errors.add(this.value.place, path.slice(0, depth), message);
      return node;
    }

    const whole = node && depth === 1 ? inLongForm(path[0], node) : node;
    const map = whole?.kind === 'map' ? whole : emptyMap(this.value.place);
    const key = keyIn(map, step);
    const changed = this.assign(map.fields.get(key), path, depth + 1);
    const fields = new Map(map.fields);
    // A null for a key that is not there stays, so that a misspelt one is reported.
    if (!isNull(changed) || !fields.delete(key)) fields.set(key, changed);
    return { ...map, fields };
  }

  /** The axis without the paths that the value fixes, and with the value set inside any swept section that holds it. */
  assignInAxis(key: string, axis: Node, path: string[]): [string, Node][] {
    const columns = splitAxisKey(key).map((swept, index) => ({ swept, index }));
    const kept = columns.filter(({ swept }) => !this.fixes(path, swept));
    if (kept.length === 0) return [];
    if (axis.kind !== 'list') return [[key, axis]];

    const items = axis.items.map((row): Node => {
      const cells = columns.length === 1 ? [row] : row.kind === 'list' ? row.items : [];
      if (cells.length !== columns.length) return row;
      const changed = kept.map(({ swept, index }) =>
        startsWith(path, swept) ? this.assign(cells[index], path, swept.length) : cells[index],
      );
      return kept.length === 1 ? changed[0] : { kind: 'list', items: changed, place: row.place };
    });
    return [[kept.map(({ swept }) => swept.join('.')).join(', '), { ...axis, items }]];
  }

  fixes(path: string[], swept: readonly string[]): boolean {
    if (!startsWith(swept, path)) return false;
    const find = (node: Node | undefined, step: string): Node | undefined =>
      childOf(node, node?.kind === 'map' ? keyIn(node, step) : step);
    return swept.slice(path.length).reduce(find, expandShorthand(this.value)) !== undefined;
  }
}
