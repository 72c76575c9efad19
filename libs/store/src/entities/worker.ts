import type { Activity, PluginIdentity } from '@tailrun/documents';
import { Column, Entity, PrimaryColumn } from 'typeorm';

export type WorkerActivity = Omit<Activity, 'experiment'> & { experimentId: string };

/** A worker's latest heartbeat. */
@Entity('workers')
export class WorkerRow {
  @PrimaryColumn('text') id!: string;
  @Column('text') host!: string;
  @Column('text', { nullable: true }) processor!: string | null;
  @Column('integer') cores!: number;
  @Column('integer', { name: 'busy_cores' }) busyCores!: number;
  @Column('text') engine!: string;
  /** The BullMQ backend that it listens on. */
  @Column('text') transport!: string;
  @Column('jsonb') plugins!: PluginIdentity[];
  /** The batches that it holds. */
  @Column('uuid', { array: true }) batches!: string[];
  @Column('json') activity!: WorkerActivity[];
  @Column('bigint', { name: 'runs_done' }) runsDone!: number;
  @Column('boolean') draining!: boolean;
  /** Why it cannot compute just now. */
  @Column('text', { nullable: true }) trouble!: string | null;
  @Column('timestamptz', { name: 'started_at' }) startedAt!: Date;
  @Column('timestamptz', { name: 'seen_at' }) seenAt!: Date;
}
