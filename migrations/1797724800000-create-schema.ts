import type { MigrationInterface, QueryRunner } from 'typeorm';

// libs/store explains the columns. `json` keeps the user's key order, which `jsonb` would lose.
const SCHEMA = `
  CREATE TABLE experiments (
    id                    uuid PRIMARY KEY,
    serial                bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    name                  text NOT NULL,
    tags                  text[] NOT NULL,
    status                text NOT NULL
                          CHECK (status IN ('queued', 'running', 'paused', 'completed', 'failed', 'cancelled')),
    engine                text NOT NULL,
    spec                  json NOT NULL,
    runs                  jsonb NOT NULL,
    seed                  bigint NOT NULL,
    common_random_numbers boolean NOT NULL,
    priority              integer NOT NULL,
    timeout_seconds       double precision NOT NULL,
    fresh                 boolean NOT NULL,
    plugins               jsonb NOT NULL,
    point_count           integer NOT NULL,
    total                 bigint NOT NULL DEFAULT 0,
    done                  bigint NOT NULL DEFAULT 0,
    failed                bigint NOT NULL DEFAULT 0,
    work_left             double precision NOT NULL DEFAULT 0,
    work_done             double precision NOT NULL DEFAULT 0,
    pace                  double precision,
    served_seconds        double precision NOT NULL DEFAULT 0,
    wall_seconds          double precision,
    running_since         timestamptz,
    created_at            timestamptz NOT NULL DEFAULT date_trunc('milliseconds', now())
  );
  CREATE INDEX experiments_by_name ON experiments (name, serial);
  CREATE INDEX experiments_active ON experiments (serial) WHERE status IN ('queued', 'running');

  CREATE TABLE points (
    experiment_id   uuid NOT NULL REFERENCES experiments ON DELETE CASCADE,
    index           integer NOT NULL,
    parameters      json NOT NULL,
    definition      json NOT NULL,
    key             text NOT NULL,
    reuse_key       text NOT NULL,
    plugin          text NOT NULL,
    rough_seconds   double precision NOT NULL,
    target          integer NOT NULL,
    done            integer NOT NULL DEFAULT 0,
    failed          integer NOT NULL DEFAULT 0,
    reused          integer NOT NULL DEFAULT 0,
    cpu_seconds     double precision NOT NULL DEFAULT 0,
    summarised      integer NOT NULL DEFAULT 0,
    reference       jsonb,
    reference_known boolean NOT NULL DEFAULT false,
    PRIMARY KEY (experiment_id, index)
  ) WITH (fillfactor = 80);
  CREATE INDEX points_by_reuse_key ON points (reuse_key);

  CREATE TABLE summaries (
    experiment_id uuid NOT NULL REFERENCES experiments ON DELETE CASCADE,
    point         integer NOT NULL,
    summary       jsonb NOT NULL,
    PRIMARY KEY (experiment_id, point)
  );

  -- No foreign key here or on the backlog: checking one for each row would cost more than a tiny run does.
  CREATE TABLE runs (
    experiment_id       uuid NOT NULL,
    point               integer NOT NULL,
    run                 integer NOT NULL,
    seed                bigint NOT NULL,
    estimate            double precision,
    std_error           double precision,
    interval_low        double precision,
    interval_high       double precision,
    discretisation_bias double precision,
    probability         double precision,
    path_steps          double precision,
    cpu_seconds         double precision,
    worker              text,
    diagnostics         json NOT NULL,
    warnings            json NOT NULL,
    error               text,
    reused              boolean NOT NULL,
    PRIMARY KEY (experiment_id, point, run),
    CHECK ((estimate IS NULL) <> (error IS NULL))
  );

  CREATE TABLE backlog (
    experiment_id uuid NOT NULL,
    plugin        text NOT NULL,
    point         integer NOT NULL,
    from_run      integer NOT NULL,
    to_run        integer NOT NULL CHECK (to_run > from_run),
    faults        integer NOT NULL,
    losses        integer NOT NULL,
    reusable      boolean NOT NULL,
    PRIMARY KEY (experiment_id, plugin, point, from_run)
  );
  CREATE INDEX backlog_reusable ON backlog (experiment_id, point, from_run) WHERE reusable;

  -- Rows live for a second or so, and the dispatcher reads the whole table, so it is vacuumed eagerly.
  CREATE TABLE batches (
    id               uuid PRIMARY KEY,
    experiment_id    uuid NOT NULL REFERENCES experiments ON DELETE CASCADE,
    plugin           text NOT NULL,
    ranges           jsonb NOT NULL,
    expected_seconds double precision NOT NULL,
    overtakes        boolean NOT NULL,
    sent_at          timestamptz NOT NULL DEFAULT now(),
    worker_id        text,
    claimed_at       timestamptz,
    outcome          jsonb
  ) WITH (fillfactor = 50, autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 500);

  -- Unlogged, so that heartbeats write no WAL. After a crash the next ones fill it again.
  CREATE UNLOGGED TABLE workers (
    id         text PRIMARY KEY,
    host       text NOT NULL,
    cores      integer NOT NULL,
    busy_cores integer NOT NULL,
    engine     text NOT NULL,
    transport  text NOT NULL,
    plugins    jsonb NOT NULL,
    batches    uuid[] NOT NULL,
    runs_done  bigint NOT NULL,
    draining   boolean NOT NULL,
    trouble    text,
    started_at timestamptz NOT NULL,
    seen_at    timestamptz NOT NULL
  ) WITH (fillfactor = 50);
`;

export class CreateSchema1797724800000 implements MigrationInterface {
  readonly name = 'CreateSchema1797724800000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE workers, batches, backlog, runs, summaries, points, experiments');
  }
}
