// Heston barriers to 1% by `auto`, beside the finite-difference engine that a user of QuantLib would pick.
import { solveByFiniteDifferences } from '../harness/peers';
import { repeatEstimate } from '../harness/repeat';
import { printTable } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';

const ERROR = 0.01;

const heston = { type: 'heston', spot: 100, rate: 0.02, dividend: 0.02 } as const;
const barrier = { type: 'barrier', right: 'call', monitoring: 'continuous' } as const;

// With no carry and ρ = 0 a knock-in's price follows from a vanilla's by reflection. The knock-out's was extrapolated
// from fine grids, to 0.2%.
const cases = [
  {
    name: 'Up-and-out, ρ = −0.83',
    model: { ...heston, rate: 0.04, dividend: 0, v0: 0.0783, kappa: 3.52, theta: 0.0658, xi: 0.414, rho: -0.826 },
    contract: { ...barrier, knock: 'out', strike: 100, upper: 115, maturity: 1 },
    price: 0.411341,
  },
  {
    name: "Down-and-in, far from Feller's condition",
    model: { ...heston, v0: 0.0125, kappa: 1.58, theta: 0.0271, xi: 1.45, rho: 0 },
    contract: { ...barrier, knock: 'in', strike: 106.1, lower: 75.97, maturity: 1 },
    price: 0.1332297186,
  },
  {
    name: 'Down-and-in, rare',
    model: { ...heston, spot: 1.1, v0: 0.18, kappa: 0.351, theta: 0.0375, xi: 0.379, rho: 0 },
    contract: { ...barrier, knock: 'in', strike: 1.255, lower: 0.6636, maturity: 0.5 },
    price: 2.621953438e-5,
  },
] as const;

export function run({ quick }: SuiteOptions): void {
  const runs = quick ? 8 : 100;
  const rows = cases.map((one) => {
    const { mean, cpuSeconds, workVariance } = repeatEstimate({ model: one.model, contract: one.contract }, runs);
    const seconds = Math.max((workVariance ?? Infinity) / (ERROR * ERROR), cpuSeconds);
    const peer = solveByFiniteDifferences({ ...one, error: ERROR, mostPoints: quick ? 5e5 : 5e6 });
    const grid = peer.grid.join(' × ') + (Math.abs(peer.error) <= ERROR ? '' : ', not enough');
    const errors = [100 * (mean / one.price - 1), 100 * peer.error];
    return [one.name, one.price, seconds, errors[0], peer.cpuSeconds, errors[1], grid, peer.cpuSeconds / seconds];
  });
  printTable(
    `CPU seconds to a 1% error, with ${runs} runs of \`auto\``,
    [
      'Call',
      'Price',
      '`auto`, s',
      "Its mean's error, %",
      'QuantLib, s',
      'Its error, %',
      'Its grid',
      'QuantLib ÷ `auto`',
    ],
    rows,
  );
}
