import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AddRunEngine1797825600000 implements MigrationInterface {
  readonly name = 'AddRunEngine1797825600000';

  // A constant default rewrites no row, however many there are. It has to stay: processes of 1.0.0 that are still
  // running store runs without naming an engine.
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`ALTER TABLE runs ADD COLUMN engine text NOT NULL DEFAULT '1'`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE runs DROP COLUMN engine');
  }
}
