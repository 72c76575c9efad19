// Contracts with several paying regions or an infinite variance, and the plug-ins that some of them are.
import { defineContract, type ContractPlugin, type Model } from '@tailrun/pricing';
import cases from './hard-cases.json' with { type: 'json' };

export interface HardCase {
  id: string;
  model: Model;
  contract: { type: string };
  price: number;
  uncertainty: number;
}

export const hardCases = cases as readonly HardCase[];

const parameters = {
  size: { type: 'number', min: 0, description: 'The log return that counts as a move' },
  direction: { type: 'choice', choices: ['down', 'either'] },
} as const;

function moveOf(from: number, to: number, direction: string): number {
  return direction === 'down' ? Math.log(from / to) : Math.abs(Math.log(from / to));
}

function largestGap(spots: readonly number[], direction: string): number {
  let largest = -Infinity;
  for (let date = 1; date < spots.length; date++)
    largest = Math.max(largest, moveOf(spots[date - 1], spots[date], direction));
  return largest;
}

function rankedMove(assets: readonly (readonly number[])[], direction: string, rank: number): number {
  return assets.map((spots) => moveOf(spots[0], spots[spots.length - 1], direction)).sort((a, b) => b - a)[rank - 1];
}

export const hardPlugins: ContractPlugin[] = [
  // Pays 1 if the spot moves that far between any two dates in a row.
  defineContract({
    type: 'gap',
    parameters,
    payoff: ({ spots }, { size, direction }) => Number(largestGap(spots, direction) > size),
    shortfall: ({ spots }, { size, direction }) => size - largestGap(spots, direction),
  }),
  // Pays 1 if at least `count` of the assets end that far from where they began.
  defineContract({
    type: 'several-move',
    assets: 'any',
    parameters: { ...parameters, count: { type: 'integer', min: 1 } },
    payoff: ({ assets }, { size, direction, count }) => Number(rankedMove(assets, direction, count) > size),
    shortfall: ({ assets }, { size, direction, count }) => size - rankedMove(assets, direction, count),
  }),
];
