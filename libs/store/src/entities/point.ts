import type { Point } from '@tailrun/pricing';
import { Column, Entity, PrimaryColumn } from 'typeorm';

export interface Reference {
  price: number;
  method: string;
}

/** A point's plan and its tally of runs. Its statistics are in `summaries`. */
@Entity('points')
export class PointRow {
  @PrimaryColumn('uuid', { name: 'experiment_id' }) experimentId!: string;
  @PrimaryColumn('integer') index!: number;
  @Column('json') parameters!: Record<string, unknown>;
  @Column('json') definition!: Point;
  /** A hash of all that determines the point's runs: points that share it have the same runs, in any experiment. */
  @Column('text', { name: 'reuse_key' }) reuseKey!: string;
  /** The earlier point that this one repeats. A repeat has no runs of its own, and shows that point's summary. */
  @Column('integer', { name: 'same_as', nullable: true }) sameAs!: number | null;
  /** The hash of the plug-in module that its contract needs, or '' for a built-in contract. */
  @Column('text') plugin!: string;
  @Column('double precision', { name: 'rough_seconds' }) roughSeconds!: number;

  /** Runs 0 to `target` − 1 are wanted. */
  @Column('integer') target!: number;
  @Column('integer') done!: number;
  @Column('integer') failed!: number;
  @Column('integer') reused!: number;
  /** Of the runs that were computed rather than reused. */
  @Column('double precision', { name: 'cpu_seconds' }) cpuSeconds!: number;
  /** How many runs its stored summary covers. */
  @Column('integer') summarised!: number;
  @Column('jsonb', { nullable: true }) reference!: Reference | null;
  /** Whether a worker has looked for the reference price; there may be none. */
  @Column('boolean', { name: 'reference_known' }) referenceKnown!: boolean;
}
