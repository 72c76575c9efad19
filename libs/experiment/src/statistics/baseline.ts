// Which point of a group the others are set against.
import { describeAmong, doubtsAbout, nameOf, type ComparisonGroup, type PointResult } from '@tailrun/documents';
import { InvalidInput } from '../invalid-input';

export type Baseline = Pick<ComparisonGroup, 'baseline' | 'baselineNote'> & { position: number };
export type BaselineChooser = (group: readonly PointResult[], output?: string) => Baseline;

const NAMES_OFFERED = 10;

/**
 * The estimator that was asked for is the baseline wherever it stands. Without one it is the first point's, and gives
 * way where its interval is in doubt. A group with any other baseline says why.
 */
export function baselineChooser(points: readonly PointResult[], asked?: string): BaselineChooser {
  const describeEstimator = describeAmong(points.map(({ estimator }) => estimator));
  const describe = ({ estimator }: PointResult): string => describeEstimator(estimator);
  const wanted = asked ?? (points.length > 0 ? describe(points[0]) : '');
  const nameIn = asked === undefined ? describe : wayOfNaming(points, asked, describe);

  return (group, output) => {
    const hasErrorBar = ({ stdError }: PointResult): boolean => stdError !== null;
    const isTrusted = (point: PointResult): boolean => hasErrorBar(point) && faultsOf(point, output).length === 0;
    const usual = group.find((point) => nameIn(point) === wanted);
    const candidates = usual ? [usual, ...group] : group;
    const chosen =
      usual && asked !== undefined
        ? usual
        : (candidates.find(isTrusted) ?? candidates.find(hasErrorBar) ?? candidates[0]);
    const needsNote = chosen !== usual && group.length > 1;
    return {
      position: group.indexOf(chosen),
      baseline: describe(chosen),
      ...(needsNote && { baselineNote: whyNot(wanted, usual, output) }),
    };
  };
}

function whyNot(name: string, point: PointResult | undefined, output?: string): string {
  if (!point) return `there is no ${name} here`;
  return `${name} has ${faultsOf(point, output).join(' and ') || 'no error bar'}`;
}

/** A price that is known to be wrong may be tested, but as the baseline it would make all the right ones differ. */
function faultsOf(point: PointResult, output?: string): string[] {
  const isWrong = output === undefined && point.warnings.some(({ code }) => code === 'off-reference');
  return [...doubtsAbout(point, output), ...(isWrong ? ['off-reference'] : [])];
}

type Naming = (point: PointResult) => unknown;

/** The first way in which some point goes by that name. So `mc` is an unlabelled `mc` before it is a labelled one. */
function wayOfNaming(points: readonly PointResult[], name: string, describe: (point: PointResult) => string): Naming {
  const ways: Naming[] = [
    describe,
    ({ estimator }) => nameOf(estimator),
    ({ estimator }) => estimator.type,
    ({ label }) => label,
  ];
  const way = ways.find((nameIn) => points.some((point) => nameIn(point) === name));
  if (way) return way;
  const names = [...new Set(points.map(({ estimator }) => nameOf(estimator)))];
  const offered = [...names.slice(0, NAMES_OFFERED), ...(names.length > NAMES_OFFERED ? ['…'] : [])].join(', ');
  const message = `No estimator here has the type or label "${name}". Choose from: ${offered}.`;
  throw new InvalidInput([{ field: 'baseline', message }]);
}
