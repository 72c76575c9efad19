import type { Condition, FieldPath } from '@tailrun/experiment';
import { toJson } from '../sql';
import { sourceOf, type Parameters } from './columns';

type Test = Extract<Condition, { path: unknown }>;

export function conditionSql(condition: Condition, parameters: Parameters): string {
  switch (condition.kind) {
    case 'and':
    case 'or': {
      const terms = condition.terms.map((term) => conditionSql(term, parameters));
      return `(${terms.join(condition.kind === 'and' ? ' AND ' : ' OR ') || 'true'})`;
    }
    case 'not':
      // A comparison with NULL has failed, so its negation holds.
      return `((${conditionSql(condition.term, parameters)}) IS NOT TRUE)`;
    default:
      return testSql(condition, parameters);
  }
}

function testSql(test: Test, parameters: Parameters): string {
  const source = sourceOf(test.path);
  if (source.type === 'jsonb') return jsonTest(source.column, source.within, test, parameters);
  if (source.type === 'text[]') {
    // The planner can apply an operator to each experiment once, where it would run a subquery for each point.
    if (test.kind === 'in') return `${source.column} && ${parameters.add(test.values, 'text[]')}`;
    return `EXISTS (SELECT FROM unnest(${source.column}) item WHERE ${columnTest('item', 'text', test, parameters)})`;
  }
  // An id may be cut to a prefix, as it may everywhere else.
  if (test.kind === 'in' && test.path.join('.') === 'experiment.id') {
    return `${source.column} ^@ ANY(${parameters.add(test.values, 'text[]')})`;
  }
  return columnTest(source.column, source.type, test, parameters);
}

function columnTest(column: string, type: string, test: Test, parameters: Parameters): string {
  if (test.kind === 'exists') return `${column} IS NOT NULL`;
  if (test.kind === 'in') return `${column} = ANY(${parameters.add(test.values, `${type}[]`)})`;
  const value = parameters.add(test.value, type);
  return test.operator === 'contains'
    ? `strpos(lower(${column}), lower(${value})) > 0`
    : `${column} ${test.operator} ${value}`;
}

/** A JSON path compares only like with like, and looks into lists: both are what a query promises. */
function jsonTest(column: string, within: FieldPath, test: Test, parameters: Parameters): string {
  const path = `$${within.map((step) => (typeof step === 'number' ? `[${step}]` : `.${toJson(step)}`)).join('')}`;
  const passes = (operator: string, value: unknown): string => {
    // The only text with an order is a date, and its field may hold a tenor instead.
    const isDate = typeof value === 'string' ? ' && @ like_regex "^[0-9]{4}-"' : '';
    const filter = parameters.add(`${path} ? (@ ${operator} $value${isDate})`, 'jsonpath');
    return `jsonb_path_exists(${column}, ${filter}, ${parameters.add(toJson({ value }), 'jsonb')})`;
  };
  if (test.kind === 'exists') return passes('!=', null);
  if (test.kind === 'in') return passes('==', test.values);
  if (test.operator !== 'contains') return passes(test.operator, test.value);
  const items = `jsonb_path_query(${column}, ${parameters.add(`${path}[*]`, 'jsonpath')}) item`;
  return `EXISTS (SELECT FROM ${items} WHERE ${columnTest("item #>> '{}'", 'text', test, parameters)})`;
}
