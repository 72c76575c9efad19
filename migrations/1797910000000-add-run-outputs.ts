import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AddRunOutputs1797910000000 implements MigrationInterface {
  readonly name = 'AddRunOutputs1797910000000';

  // A run with no outputs has NULL, which rewrites no row and takes no room. `json` keeps the names in their order.
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE runs ADD COLUMN outputs json');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE runs DROP COLUMN outputs');
  }
}
