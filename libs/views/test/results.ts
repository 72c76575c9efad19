import { BookTotals, readExperiment, summarisePoint } from '@tailrun/experiment';
import { groupsOf, shownColumns } from '../src';

/** Text that each format would take for its own syntax. */
export const AWKWARD = '[a]_b & 50% #1 $x^2$ \\input{z} ~<b>|"q"-- *é σ ą 価😀\u0007';

/** A result whose runs are made up: the price is `priceOf` the point, 1% apart in turn, and delta is half of it. */
export function resultOf(more, priceOf = ({ contract }) => 1000 / contract.strike) {
  const file = {
    model: { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 },
    contract: { type: 'european', right: 'call', strike: 100, maturity: 1 },
    ...more,
  };
  const { spec, points: planned } = readExperiment(JSON.stringify(file), { file: 'study.json' });
  const points = planned.map((one) => {
    const runs = [0.99, 1.01, 0.99, 1.01, 1].map((factor) => {
      const estimate = factor * priceOf(one.point);
      const outputs = more.greeks && { delta: { estimate: estimate / 2, stdError: null, interval: null } };
      const cost = { pathSteps: 1, cpuSeconds: 0.01 * (1 + one.index) };
      return {
        estimate,
        outputs,
        stdError: null,
        interval: null,
        discretisationBias: 0,
        probability: 0.5,
        warnings: [],
        error: null,
        ...cost,
      };
    });
    return summarisePoint(one, runs, { reference: { price: 1000 / one.point.contract.strike, method: 'made up' } });
  });
  if (!more.book) return { spec, points };
  const totals = new BookTotals(spec);
  points.forEach((point) => totals.add(point, { key: String(point.index) }));
  return { spec, points, totals: totals.list() };
}

/** The titles, and then the rows. */
export function textsOf(table) {
  const columns = shownColumns(table.columns, table.rows);
  const rows = groupsOf(table).flatMap(({ rows }) => rows);
  return [columns.map(({ title }) => title), ...rows.map((row) => columns.map(({ text }) => text(row)))];
}
