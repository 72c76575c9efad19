// A study's findings as a Markdown table.
import { formatEstimate, formatNumber, MISSING } from '@tailrun/documents';
import type { Finding } from './findings';
import { rowName, rowValues, type Measure, type Study } from './studies';

interface Column {
  heading: string;
  cell(finding: Finding): string;
}

const MEASURES: Record<Measure, Column> = {
  price: { heading: 'Ours', cell: ourPrice },
  bias: { heading: 'Stated bias', cell: ({ point }) => formatNumber(point.discretisationBias, 2) },
  probability: { heading: 'Chance to pay', cell: ({ point }) => formatNumber(point.probability.mean, 2) },
  cv: { heading: 'cv', cell: ({ cv }) => formatNumber(cv, 2) },
  variance: { heading: 'Variance', cell: ({ variance }) => formatNumber(variance, 3) },
  pathSteps: { heading: 'Path-steps', cell: ({ point }) => formatNumber(point.pathSteps, 2) },
  time: { heading: 'Seconds', cell: ({ point }) => formatNumber(point.cpuSeconds.mean, 2) },
  timeToTenPercent: {
    heading: 'Seconds to 10%',
    cell: (finding) => formatNumber(timeToTenPercent(finding), 2),
  },
};

/** Against the true price, since a run too small for the event may be far from it. */
function timeToTenPercent({ point, variance, truePrice }: Finding): number | null {
  if (variance === null || truePrice === null || point.cpuSeconds.mean === null) return null;
  return (variance / (0.1 * truePrice) ** 2) * point.cpuSeconds.mean;
}

function ourPrice({ point, stdError, isDoubtful }: Finding): string {
  if (point.mean === 0) return 'no hits';
  return formatEstimate(point.mean, stdError).replaceAll(' ', '\u00a0') + (isDoubtful ? '†' : '');
}

function withPublished(measure: Measure): Column {
  const { heading, cell } = MEASURES[measure];
  return {
    heading,
    cell: (finding) => cell(finding) + (finding.published[measure] ? `\u00a0(${finding.published[measure]})` : ''),
  };
}

/** The columns of one estimator. Where there are several, the price's heading names it. */
function columnsOf({ figures, measures }: Study, estimator?: string): Column[] {
  const paper: Column = { heading: 'Paper', cell: ({ published }) => published.price ?? MISSING };
  return [
    ...(figures.includes('price') ? [paper] : []),
    { ...MEASURES.price, heading: estimator ? `Our \`${estimator}\`` : MEASURES.price.heading },
    { heading: 'z', cell: ({ z }) => z?.toFixed(Math.abs(z) < 10 ? 1 : 0) ?? MISSING },
    ...measures.map(withPublished),
  ];
}

export function tableOf(study: Study, findings: Finding[]): string {
  const groups = (study.sideBySide.length > 0 ? study.sideBySide : [undefined]).map((estimator) => ({
    columns: columnsOf(study, estimator),
    findings: findings.filter(({ point }) => !estimator || point.estimator.type === estimator),
  }));
  const headings = [
    ...Object.keys(study.rows),
    'True',
    ...groups.flatMap(({ columns }) => columns.map(({ heading }) => heading)),
  ];
  const rows = groups[0].findings.map(({ point, truePrice }) => [
    ...rowValues(study, point),
    formatNumber(truePrice, 4),
    ...groups.flatMap(({ columns, findings: candidates }) => {
      const finding = candidates.find((candidate) => rowName(study, candidate.point) === rowName(study, point));
      return columns.map(({ cell }) => (finding ? cell(finding) : MISSING));
    }),
  ]);
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
