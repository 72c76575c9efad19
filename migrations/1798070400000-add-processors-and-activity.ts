import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AddProcessorsAndActivity1798070400000 implements MigrationInterface {
  readonly name = 'AddProcessorsAndActivity1798070400000';

  // No row is rewritten, and older workers, which name none of these columns, can go on writing.
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE runs ADD COLUMN processor text;
      ALTER TABLE workers ADD COLUMN processor text,
                          ADD COLUMN activity json NOT NULL DEFAULT '[]',
                          ADD COLUMN reported_lost boolean NOT NULL DEFAULT false`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE runs DROP COLUMN processor;
      ALTER TABLE workers DROP COLUMN processor, DROP COLUMN activity, DROP COLUMN reported_lost`);
  }
}
