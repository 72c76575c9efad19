import type { PluginIdentity, Status } from '@tailrun/documents';
import type { RunsSpec } from '@tailrun/experiment';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** "Work" is counted in the engine's rough CPU seconds, which weigh a cheap point against a dear one. */
@Entity('experiments')
export class ExperimentRow {
  @PrimaryColumn('uuid') id!: string;
  /** Rises with the time of submission. */
  @Column({ type: 'bigint', insert: false, update: false }) serial!: number;
  @Column('text') name!: string;
  @Column('text', { array: true }) tags!: string[];
  @Column('text') status!: Status;
  /** The engine version under which it last ran. Some of its runs may be of older ones. */
  @Column('text') engine!: string;
  @Column('json', { select: false }) spec!: Record<string, unknown>;
  @Column('jsonb') runs!: RunsSpec;
  @Column('bigint') seed!: number;
  @Column('boolean', { name: 'common_random_numbers' }) commonRandomNumbers!: boolean;
  @Column('integer') priority!: number;
  @Column('double precision', { name: 'timeout_seconds' }) timeoutSeconds!: number;
  /** Reuses no stored run. */
  @Column('boolean') fresh!: boolean;
  /** The plug-in contracts among its points. */
  @Column('jsonb') plugins!: PluginIdentity[];
  @Column('integer', { name: 'point_count' }) pointCount!: number;

  @Column('bigint') total!: number;
  @Column('bigint') done!: number;
  @Column('bigint') failed!: number;
  /** Some of its summaries have been put off. The dispatcher catches up with them, whatever its status. */
  @Column({ type: 'boolean', name: 'summaries_lag', insert: false }) summariesLag!: boolean;
  @Column('double precision', { name: 'work_left' }) workLeft!: number;
  /** Work computed since `runningSince`. */
  @Column('double precision', { name: 'work_done' }) workDone!: number;
  /** Measured seconds per unit of work; null until a batch has come back. */
  @Column('double precision', { nullable: true }) pace!: number | null;
  /** Core time charged to it. Among experiments of one priority, the least served goes next. */
  @Column('double precision', { name: 'served_seconds' }) servedSeconds!: number;
  /** Time spent running before `runningSince`. */
  @Column('double precision', { name: 'wall_seconds', nullable: true }) wallSeconds!: number | null;
  @Column('timestamptz', { name: 'running_since', nullable: true }) runningSince!: Date | null;
  @Column('timestamptz', { name: 'created_at' }) createdAt!: Date;
}
