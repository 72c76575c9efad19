// Finds the regions in which a contract pays, with no guess of where they lie. Two kinds of random point lead to them:
// draws with an inflated variance that happen to pay, which owe nothing to the shortfall, and draws that walk down the
// shortfall until they do. A paying point outside the regions known so far is taken to its own design point.
import { log, type Random } from '@tailrun/kernels';
import { BLOCK_SIZE } from '../../problem/block';
import type { Problem } from '../../problem/problem';
import { dot, plus, scaled, type Vector } from '../../vectors';
import { regionAround, walkToPaying, type Region } from './design-point';
import { Landscape, type Sample } from './landscape';

/** Standard deviations of the draws. A half-space at β is hit often once this is about β/2. */
const DRAW_SCALES = [1.4, 2, 2.8, 4, 5.6];
const WALK_SCALES = [0.3, 1, 3];
/** At each scale. A step of a walk costs a path for each dimension, so in hundreds of them there are fewer. */
const WALKS = { most: 8, paths: 512 };
/** The missed paths that are followed up: 64, or fewer in more dimensions than that. */
const TRACED_NORMALS = 4096;
/** With n equal regions, one that is still missing takes about n paying points to show. So this many must bring none. */
const EVIDENCE_PER_REGION = 4;
const MAX_BLOCKS_PER_SCALE = 16;
/** Fewer regions than this seldom hide another from the draws. */
const MASKING_REGIONS = 12;
/** A batch is left once so many of its points have led to no new region. */
const MAX_DEAD_ENDS = 3;

/** A mixture of more would cost more than it gains. */
const MAX_REGIONS = 256;
/** From so many regions on, the points that fell into known ones tell how many there are: about regions² ÷ 2·repeats. */
const COUNTABLE = 48;
/** The search's cap, as regions × dimensions × normals a path. */
const MAX_WORK = 2e7;
/** Points closer than this, in squared standard deviations, are in one region. */
const SAME_REGION = 2;
/** A point is in a region if its term of the estimate would be at most e to this power times the design point's. */
const LOG_TERM_SLACK = 2;

/** A point that no plane led to is no region, if its price is e to this power less than another's. */
const STRAY = 30;

export class RegionSearch {
  readonly landscape: Landscape;
  readonly regions: Region[] = [];
  private readonly mostRegions: number;
  private repeats = 0;

  constructor(
    problem: Problem,
    private readonly random: Random,
  ) {
    this.landscape = new Landscape(problem);
    this.mostRegions = Math.min(MAX_REGIONS, MAX_WORK / (this.landscape.dimensions * problem.steps * problem.drivers));
  }

  /** Whether there are too many regions to list. */
  get overflows(): boolean {
    const { length } = this.regions;
    return length >= this.mostRegions || (length >= COUNTABLE && length * length > 2 * this.repeats * 4 * MAX_REGIONS);
  }

  explore(): this {
    const { landscape, random } = this;
    const walks = Math.min(Math.ceil(WALKS.paths / landscape.dimensions), WALKS.most);
    for (const scale of WALK_SCALES) this.walkFrom(landscape.draw(walks, scale, random, false));
    for (const scale of DRAW_SCALES) this.drawAt(scale);
    return this;
  }

  /** Follows up paths that paid, given as their normals. */
  trace(paths: readonly ArrayLike<number>[]): void {
    const { landscape } = this;
    this.walkFrom(
      landscape.at(
        paths
          .slice(0, Math.ceil(TRACED_NORMALS / Math.max(landscape.dimensions, 64)))
          .map((normals) => landscape.pointOf(normals)),
      ),
    );
  }

  private walkFrom(starts: Sample[]): void {
    const paying = starts.flatMap((start) => walkToPaying(this.landscape, start) ?? []);
    // A region's faces may enclose a separate one behind it. Points of one convex region have a midpoint that pays.
    const joins = (region: Region, { point }: Sample): boolean =>
      this.landscape.at([scaled(plus(region.point, point), 0.5)])[0].size > 0;
    this.followUp(paying, (sample) => this.regions.some((region) => contains(region, sample) && joins(region, sample)));
  }

  /** Draws until enough paying points in a row have brought no new region, unless too few pay to get that far. */
  private drawAt(scale: number): void {
    const isKnown = (sample: Sample): boolean => this.regions.some((region) => contains(region, sample));
    for (let blocks = 0, evidence = 0; blocks < MAX_BLOCKS_PER_SCALE && !this.overflows; blocks++) {
      const [known, paying] = [this.regions.length, this.landscape.draw(BLOCK_SIZE, scale, this.random, true)];
      this.followUp([...paying, ...this.unmasked(paying)], isKnown);
      evidence = this.regions.length > known ? 0 : evidence + paying.length;
      const wanted = EVIDENCE_PER_REGION * this.regions.length;
      if (evidence >= wanted || paying.length * MAX_BLOCKS_PER_SCALE < 4 * wanted) return;
    }
  }

  /** A wide draw often lies in several regions at once. Drawn in until it leaves the known ones, it may still pay. */
  private unmasked(paying: Sample[]): Sample[] {
    if (this.regions.length < MASKING_REGIONS || paying.length === 0) return [];
    const drawnIn = paying.map(({ point }) => {
      const exits = this.regions.map((region) => exitOf(region, point));
      return scaled(point, Math.min(1, ...exits));
    });
    return this.landscape.at(drawnIn).filter(({ size }) => size > 0);
  }

  private followUp(paying: Sample[], isKnown: (sample: Sample) => boolean): void {
    let deadEnds = 0;
    for (const sample of paying) {
      if (this.overflows || deadEnds >= MAX_DEAD_ENDS) return;
      if (isKnown(sample)) {
        this.repeats++;
        continue;
      }
      const region = regionAround(this.landscape, sample, isKnown);
      const isStray = ({ logPrice }: Region): boolean =>
        region.faces.length === 0 && region.logPrice < logPrice - STRAY;
      if (this.regions.some((known) => isNear(known.point, region.point) || isStray(known))) deadEnds++;
      else this.regions.push(region);
    }
  }
}

function isNear(a: Vector, b: Vector): boolean {
  return dot(a, a) - 2 * dot(a, b) + dot(b, b) < SAME_REGION;
}

/** The factor that takes a point just out of a region on its way to the origin. It is above 1 if it is outside already. */
function exitOf({ faces, distance }: Region, point: Vector): number {
  let exit = faces.length > 0 ? 0 : Infinity;
  for (const { normal, offset } of faces) {
    const depth = dot(normal, point);
    exit = Math.max(exit, depth > 0 ? (offset - 1.1 * slackOf(distance)) / depth : Infinity);
  }
  return exit;
}

/** So far outside a face, a path's weight is e times that on the face. */
function slackOf(distance: number): number {
  return 1 / Math.max(distance, 1);
}

/** Whether a point is beyond a region's faces, and pays no more than a shift to that region allows for. */
function contains(region: Region, { point, size }: Sample): boolean {
  const slack = slackOf(region.distance);
  for (const { normal, offset } of region.faces) if (dot(normal, point) < offset - slack) return false;
  const logWeight = region.distance * region.distance - dot(region.point, point);
  return log(size / region.size) + logWeight < LOG_TERM_SLACK + region.faces.length;
}
