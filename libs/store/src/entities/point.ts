import type { Reference } from '@tailrun/experiment';
import type { Point } from '@tailrun/pricing';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A point's plan and its tally of runs. Its statistics are in `summaries`. */
@Entity('points')
export class PointRow {
  @PrimaryColumn('uuid', { name: 'experiment_id' }) experimentId!: string;
  @PrimaryColumn('integer') index!: number;
  @Column('json') parameters!: Record<string, unknown>;
  @Column('json') definition!: Point;
  /** A hash of the point's canonical form, from which its runs are seeded. */
  @Column('text') key!: string;
  /** A hash of all that determines the point's runs: points that share it have the same runs of the experiment's engine. */
  @Column('text', { name: 'reuse_key' }) reuseKey!: string;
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
  /** How many runs its stored summary covers, or −1 if a new one is due and has been put off. */
  @Column('integer') summarised!: number;
  @Column('jsonb', { nullable: true }) reference!: Reference | null;
  /** Whether a worker of the experiment's engine has looked for the reference price; there may be none. */
  @Column('boolean', { name: 'reference_known' }) referenceKnown!: boolean;
}
