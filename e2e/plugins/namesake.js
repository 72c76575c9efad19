// Stands for a plug-in whose name a later release has built in. The names of 1.0.0 are reserved, so it takes one by force.
import { defineContract } from 'tailrun';

const contract = defineContract({
  type: 'own-barrier',
  parameters: {
    right: { type: 'choice', choices: ['call'] },
    strike: { type: 'number' },
    knock: { type: 'choice', choices: ['out'] },
    upper: { type: 'number' },
    payout: { type: 'choice', choices: ['cash'], default: 'cash' },
  },
  payoff: () => 7,
});

export default { ...contract, type: 'barrier' };
