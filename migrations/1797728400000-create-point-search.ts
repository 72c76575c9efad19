import type { MigrationInterface, QueryRunner } from 'typeorm';

// A query may filter and sort by any field, so no index can spare it a scan. This table makes the scan cheap: it is
// under half the size of `summaries`, and its figures need no unpacking. A column is named by its field's path.
const NUMBERS = `
  runs failed reused mean variance stdError discretisationBias cv relativeError probability.mean probability.cv
  cpuSeconds.total cpuSeconds.mean cpuSeconds.median cpuSeconds.p95 pathSteps workVariance
  reference.price reference.bias reference.z reference.rmse reference.coverage`;
const TEXTS = 'model.type contract.type estimator.type';

function copiesOf(paths: string, type: string): { name: string; type: string; source: string }[] {
  return paths
    .trim()
    .split(/\s+/)
    .map((path) => ({ name: `"${path}"`, type, source: `(summary #>> '{${path.replace('.', ',')}}')::${type}` }));
}

const COLUMNS = [
  ...copiesOf(NUMBERS, 'float8'),
  ...copiesOf(TEXTS, 'text'),
  ...['model', 'contract', 'estimator', 'simulation'].map((name) => ({
    name,
    type: 'jsonb',
    source: `summary -> '${name}'`,
  })),
  { name: '"warnings.code"', type: 'jsonb', source: `jsonb_path_query_array(summary, '$.warnings.code')` },
];

function copyFrom(summaries: string): string {
  return `
    INSERT INTO point_search
    SELECT (SELECT serial FROM experiments WHERE id = experiment_id), point, ${COLUMNS.map(({ source }) => source).join()}
    FROM ${summaries}
    ON CONFLICT (serial, point) DO UPDATE SET ${COLUMNS.map(({ name }) => `${name} = excluded.${name}`).join()}`;
}

const SCHEMA = `
  CREATE TABLE point_search (
    serial bigint NOT NULL REFERENCES experiments (serial) ON DELETE CASCADE,
    point  integer NOT NULL,
    ${COLUMNS.map(({ name, type }) => `${name} ${type}`).join()}
  );
  CREATE UNIQUE INDEX point_search_newest_first ON point_search (serial DESC, point);

  CREATE FUNCTION copy_to_point_search() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN ${copyFrom('written')}; RETURN NULL; END
  $$;
  CREATE TRIGGER summaries_inserted AFTER INSERT ON summaries REFERENCING NEW TABLE AS written
    FOR EACH STATEMENT EXECUTE FUNCTION copy_to_point_search();
  CREATE TRIGGER summaries_updated AFTER UPDATE ON summaries REFERENCING NEW TABLE AS written
    FOR EACH STATEMENT EXECUTE FUNCTION copy_to_point_search();

  ${copyFrom('summaries')};
`;

export class CreatePointSearch1797728400000 implements MigrationInterface {
  readonly name = 'CreatePointSearch1797728400000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP FUNCTION copy_to_point_search CASCADE; DROP TABLE point_search');
  }
}
