// What a point found, beside the true price and the paper's figures.
import type { PointResult } from '@tailrun/documents';
import { referenceCases } from '@tailrun/testing';
import type { Outcome } from './outcomes';
import { publishedFor, type Figures } from './studies';

/** The spread of fewer runs is a worse guide to their error than what each run says of itself. */
export const RUNS_FOR_A_SPREAD = 20;
/** The reference cases give a swept volatility to eight digits. */
const SAME_NUMBER = 1e-7;
/** The warnings that come from a run itself. Those that compare it with the true price would hide the worst z. */
const DOUBTS = ['few-hits', 'no-hits', 'heavy-weights', 'collapsed-ancestry', 'tolerance-missed'];

export interface Finding {
  point: PointResult;
  published: Figures;
  truePrice: number | null;
  isDoubtful: boolean;
  /** Of one run. This and what follows are null where no path paid. */
  variance: number | null;
  cv: number | null;
  stdError: number | null;
  z: number | null;
}

export function findingsOf({ study, result, ownVariances }: Outcome): Finding[] {
  return result.points.map((point) => {
    const truth = truthOf(point);
    const isDoubtful = point.warnings.some(({ code }) => DOUBTS.includes(code));
    const known = { point, published: publishedFor(study, point), truePrice: truth?.price ?? null, isDoubtful };
    const variance = point.runs >= RUNS_FOR_A_SPREAD ? point.variance : ownVariances[point.index];
    if (!variance || !point.mean) return { ...known, variance: null, cv: null, stdError: null, z: null };

    const stdError = Math.sqrt(variance / point.runs);
    const z = truth ? (point.mean - truth.price) / Math.hypot(stdError, truth.uncertainty) : null;
    return { ...known, variance, cv: Math.sqrt(variance) / Math.abs(point.mean), stdError, z };
  });
}

/** The reference cases come first, since they were computed apart from the product. */
function truthOf({ model, contract, reference }: PointResult): { price: number; uncertainty: number } | undefined {
  const found = referenceCases.find((known) => describes(known.model, model) && describes(known.contract, contract));
  return found ?? (reference ? { price: reference.price, uncertainty: 0 } : undefined);
}

const DEFAULTS: Record<string, unknown> = { dividend: 0, dividends: 0, payout: 1 };

/** Whether a case's section is a point's, which has its defaults filled in. */
function describes(known: object, section: Record<string, unknown>): boolean {
  const fields: Record<string, unknown> = { ...DEFAULTS, ...known };
  return (
    Object.keys(known).every((key) => key in section) &&
    Object.entries(section).every(([key, value]) => isSame(key, fields[key], value))
  );
}

function isSame(key: string, known: unknown, value: unknown): boolean {
  if (Array.isArray(known) && Array.isArray(value)) {
    return known.length === value.length && known.every((item, index) => isSame(key, item, value[index]));
  }
  if (key === 'dividends' && Array.isArray(value)) return value.every((item) => item === known);
  if (key === 'correlation' && Array.isArray(known)) {
    return known.every((row: number[], i) => row.every((entry, j) => i === j || entry === value));
  }
  if (typeof known !== 'number' || typeof value !== 'number') return known === value;
  return Math.abs(known - value) <= SAME_NUMBER * Math.abs(known);
}
