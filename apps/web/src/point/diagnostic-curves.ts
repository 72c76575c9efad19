import { isSection } from '@tailrun/documents';
import { measuredScaleType, type Curves } from '@tailrun/views/figures';

type Fields = Record<string, unknown>;

/** The built-in estimators that report levels, drifts or orders of convergence. */
const WITH_KNOWN_DIAGNOSTICS =
  'auto ams subset cross-entropy drift-is dynamic-is universal-is adaptive-mc mlmc mlmc-is optimised-is';
/** Fewer numbers are read more easily than their curve. */
const SHORTEST_CURVE = 5;
const MOST_CURVES = 12;

export function hasKnownDiagnostics(estimatorType: string): boolean {
  return WITH_KNOWN_DIAGNOSTICS.split(' ').includes(estimatorType);
}

/** acceptanceRate and acceptance_rate become "Acceptance rate", and finalESS "Final ESS". */
export function inWords(name: string): string {
  return name
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[^_])_(?=[^_])/g, ' ')
    .replace(/(?<= )[A-Z](?=[a-z])/g, (capital) => capital.toLowerCase())
    .replace(/^[a-z](?=[a-z])/, (first) => first.toUpperCase());
}

/** Each list of numbers, with no claim about what it means. */
export function listCurves(diagnostics: Fields, estimator: string): Curves[] {
  return Object.entries(diagnostics)
    .flatMap(([name, ys]): Curves[] =>
      isNumbers(ys) && ys.length >= SHORTEST_CURVE
        ? [
            {
              title: inWords(name),
              caption: `The list “${name}” that ${estimator} reported for this run.`,
              xLabel: 'position in the list',
              xIsCount: true,
              yLabel: name,
              yType: ys.includes(0) ? 'linear' : measuredScaleType(ys),
              curves: [{ name, xs: [...ys.keys()], ys }],
            },
          ]
        : [],
    )
    .slice(0, MOST_CURVES);
}

/** Recognises them by their shape, since `auto` reports those of whatever it chose. */
export function builtInCurves(diagnostics: Fields): Curves[] {
  const { levels, iterations, drifts } = diagnostics;
  const rows = recordsIn(levels);
  return [
    ...(rows.some((row) => 'conditionalProbability' in row) ? subsetCurves(rows) : []),
    ...(rows.length > 1 && rows.some((row) => 'variance' in row) ? multilevelCurves(rows) : []),
    ...(isNumbers(levels) ? [splittingCurve(levels, Number(iterations ?? levels.length))] : []),
    ...(recordsIn(drifts).length > 0 ? [driftCurves(recordsIn(drifts))] : []),
  ].filter(({ curves }) => curves.some(({ ys }) => ys.some(Number.isFinite)));
}

/** The rows of a list of records, and none of anything else. */
export function recordsIn(value: unknown): Fields[] {
  return Array.isArray(value) && value.every(isSection) ? value : [];
}

export function isNumbers(value: unknown): value is number[] {
  return Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'number');
}

function byLevel(
  rows: readonly Fields[],
  field: string,
  name: string,
  change = (value: number) => value,
): Curves['curves'][number] {
  const ys = rows.map((row) => (typeof row[field] === 'number' ? change(row[field]) : NaN));
  return { name, xs: rows.map((_, level) => level), ys };
}

const LEVELS = { xLabel: 'level', xIsCount: true };

function subsetCurves(rows: readonly Fields[]): Curves[] {
  return [
    {
      ...LEVELS,
      title: 'Thresholds',
      caption: 'How far from paying the paths kept at each level may be.',
      yLabel: 'threshold',
      yType: 'linear',
      curves: [byLevel(rows, 'threshold', 'threshold')],
    },
    {
      ...LEVELS,
      title: 'Markov chains',
      caption: 'Chains that seldom move, or are strongly correlated, bring few new paths.',
      yLabel: '',
      yType: 'linear',
      curves: [
        byLevel(rows, 'conditionalProbability', 'conditional probability'),
        byLevel(rows, 'acceptanceRate', 'acceptance rate'),
        byLevel(rows, 'chainCorrelation', 'chain correlation'),
      ],
    },
  ];
}

function multilevelCurves(rows: readonly Fields[]): Curves[] {
  const decay = { ...LEVELS, yType: 'log' } as const;
  return [
    {
      ...decay,
      title: 'Decay of the mean',
      caption: 'After level 0, the correction that each finer grid adds. It should fall as 2 to the power −α.',
      yLabel: '|mean|',
      curves: [byLevel(rows, 'mean', '|mean|', Math.abs)],
    },
    {
      ...decay,
      title: 'Decay of the variance',
      caption: 'The faster it falls, as 2 to the power −β, the fewer samples the costly levels need.',
      yLabel: 'variance',
      curves: [byLevel(rows, 'variance', 'variance')],
    },
  ];
}

/** A long list of levels is thinned evenly before it is stored. */
function splittingCurve(levels: number[], iterations: number): Curves {
  const step = levels.length > 1 ? (iterations - 1) / (levels.length - 1) : 0;
  return {
    title: 'Levels',
    caption: 'The score at or below which each iteration discarded paths.',
    xLabel: 'iteration',
    xIsCount: true,
    yLabel: 'level',
    yType: 'linear',
    curves: [{ name: 'level', xs: levels.map((_, index) => Math.round(1 + index * step)), ys: levels }],
  };
}

function driftCurves(drifts: readonly Fields[]): Curves {
  return {
    title: 'Tuned drift',
    caption: 'What the estimator adds to each driver to steer paths to where they pay.',
    xLabel: 'time in years',
    yLabel: 'drift',
    yType: 'linear',
    curves: drifts.flatMap(({ name, times, values }) =>
      isNumbers(times) && isNumbers(values) ? { name: String(name), xs: times, ys: values } : [],
    ),
  };
}
