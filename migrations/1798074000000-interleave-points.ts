import type { MigrationInterface, QueryRunner } from 'typeorm';

export class InterleavePoints1798074000000 implements MigrationInterface {
  readonly name = 'InterleavePoints1798074000000';

  // The dispatcher reads the backlog in the order of its key. The columns are the same, so it admits the same rows.
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE experiments ADD COLUMN summaries_lag boolean NOT NULL DEFAULT false;
      CREATE INDEX experiments_lagging ON experiments (serial) WHERE summaries_lag;
      ALTER TABLE backlog DROP CONSTRAINT backlog_pkey, ADD PRIMARY KEY (experiment_id, plugin, from_run, point)`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE experiments DROP COLUMN summaries_lag;
      ALTER TABLE backlog DROP CONSTRAINT backlog_pkey, ADD PRIMARY KEY (experiment_id, plugin, point, from_run)`);
  }
}
