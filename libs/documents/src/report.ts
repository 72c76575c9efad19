import type { ExperimentDetail } from './experiment';
import type { Comparison } from './history';
import type { PointResult, RunResult, Total } from './result';

/** The id of the element that holds a report's data, as JSON. */
export const REPORT_DATA_ID = 'report-data';

/** All that a report shows. The last two are null in the report of a large experiment. */
export interface ReportData {
  experiment: ExperimentDetail;
  points: PointResult[];
  totals?: Total[];
  /** Only the first run of each point to give an estimate keeps its diagnostics. */
  runs: RunResult[] | null;
  comparison: Comparison | null;
}
