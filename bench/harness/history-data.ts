// Months of experiments, generated inside Postgres in the shape that the coordinator stores.
import { querySql } from '@tailrun/testing';

export interface HistorySize {
  /** The points of the one large experiment, named `large`. */
  largePoints: number;
  /** Experiments of 100 points each. */
  smallExperiments: number;
}

const RUNS_PER_POINT = 50;
/** The large experiment has more, so that 10,000 points make a million runs to export. */
const RUNS_PER_LARGE_POINT = 100;

const EXPERIMENTS = `
  INSERT INTO experiments (id, name, tags, status, engine, spec, runs, seed, common_random_numbers, priority,
                           timeout_seconds, fresh, plugins, point_count, total, done, wall_seconds, created_at)
  SELECT md5(n::text)::uuid, name, ARRAY['desk-' || n % 10], 'completed', '1', '{}', to_jsonb(runs), 1, false, 0,
         3600, false, '[]', points, points * runs, points * runs, 60, timestamptz '2026-01-01Z' + n * interval '6 hours'
  FROM generate_series(0, $1::int) n,
       LATERAL (SELECT 'large', $2::int, ${RUNS_PER_LARGE_POINT} WHERE n = $1 / 2
                UNION ALL SELECT 'study-' || n, 100, ${RUNS_PER_POINT} WHERE n <> $1 / 2) size(name, points, runs)
  ORDER BY n`;

/** Each problem stands twice in a row, under two estimators, so that there is something to compare. */
const POINTS = `
  INSERT INTO points (experiment_id, index, parameters, definition, key, reuse_key, plugin, rough_seconds,
                      target, done, summarised, reference_known)
  SELECT id, index, json_build_object('model.volatility', volatility, 'contract.strike', strike, 'estimator', estimator),
         json_build_object(
           'model', json_build_object('type', 'black-scholes', 'spot', 100, 'rate', 0.05, 'volatility', volatility, 'dividend', 0),
           'contract', CASE WHEN serial % 3 = 0
             THEN json_build_object('type', 'barrier', 'right', 'call', 'knock', 'out', 'strike', strike, 'lower', 90,
                                    'upper', 110 + serial, 'monitoring', 250, 'maturity', 1)
             ELSE json_build_object('type', 'digital', 'right', 'call', 'strike', strike + serial, 'payout', 1, 'maturity', 1) END,
           'estimator', estimator,
           'simulation', json_build_object('scheme', 'exact', 'steps', 250)),
         key, key, '', 0.1, runs::int, runs::int, runs::int, true
  FROM experiments, generate_series(0, point_count - 1) index,
       LATERAL (SELECT 0.1 + index / 2 % 10 * 0.05, 100 + index / 20, encode(sha256((id::text || index)::bytea), 'hex'),
                       CASE WHEN index % 2 = 0 THEN '{"type":"mc","samples":100000}'::json
                            ELSE '{"type":"subset","samples":10000,"levelProbability":0.1}' END)
               drawn(volatility, strike, key, estimator)`;

const SUMMARIES = `
  WITH drawn AS MATERIALIZED (
    SELECT *, 10 ^ (-12 * random()) AS mean, 10 ^ (-2.5 * random()) AS cv, 10 ^ (-3 * random()) AS seconds FROM points
  )
  INSERT INTO summaries (experiment_id, point, summary)
  SELECT experiment_id, index, definition::jsonb || jsonb_build_object(
    'index', index, 'parameters', parameters, 'runs', done, 'failed', 0, 'reused', 0,
    'mean', mean, 'variance', (mean * cv) ^ 2, 'stdError', mean * cv / sqrt(done),
    'interval', ARRAY[mean * (1 - 2 * cv / sqrt(done)), mean * (1 + 2 * cv / sqrt(done))],
    'discretisationBias', 0, 'cv', cv, 'relativeError', cv / sqrt(done),
    'probability', jsonb_build_object('mean', mean / 3, 'cv', cv * 0.9),
    'cpuSeconds', jsonb_build_object('total', seconds * done, 'mean', seconds, 'median', seconds * 0.99, 'p95', seconds * 1.1),
    'pathSteps', 25000000, 'workVariance', cv * cv * seconds,
    'reference', jsonb_build_object('price', mean * (1 - cv / 10), 'method', 'quadrature over the transition density',
                                    'bias', mean * cv / 10, 'z', 6 * random() - 3, 'rmse', mean * cv * 1.01, 'coverage', 0.94),
    'warnings', CASE WHEN cv > 0.8 THEN jsonb_build_array(jsonb_build_object('code', 'few-hits', 'message',
      'Only 12 of 50 runs saw a paying path, too few to trust the interval. Use the auto estimator, or raise estimator.samples.'))
      ELSE '[]' END)
  FROM drawn`;

const RUNS = `
  INSERT INTO runs (experiment_id, point, run, seed, estimate, std_error, interval_low, interval_high, discretisation_bias,
                    probability, path_steps, cpu_seconds, worker, diagnostics, warnings, reused)
  SELECT experiment_id, index, run, (random() * 9e15)::bigint, 1 + random(), random(), random(), 2 + random(), 0,
         random(), 25000000, random(), 'node-1', '{"hits":1234}', '[]', false
  FROM (SELECT experiment_id, index, done FROM points ORDER BY 1, 2) point, generate_series(0, done - 1) run`;

/** Fills a migrated, empty database. The figures are random, and the summaries are not those of the runs. */
export async function generateHistory(
  databaseUrl: string,
  { largePoints, smallExperiments }: HistorySize,
): Promise<void> {
  await querySql(databaseUrl, EXPERIMENTS, [smallExperiments, largePoints]);
  await querySql(databaseUrl, `SELECT setseed(0.5); ${POINTS}; ${SUMMARIES}; ${RUNS}`);
  await querySql(databaseUrl, 'VACUUM ANALYZE');
}
