// The run's random numbers, as a plug-in estimator draws them.
import { column, type Random } from '@tailrun/kernels';
import { blocksOf } from '../problem/block';
import { checkCount } from './arguments';
import type { Lists } from './lists';
import type { RandomStream } from './own-estimator';

const DRAWN_AT_ONCE = 2048;

export function randomStreamOf(random: Random, lists: Lists): RandomStream {
  const drawn = column(DRAWN_AT_ONCE);
  function draw(kind: keyof RandomStream, length: number): Float64Array {
    const values = lists.take(checkCount(kind, length));
    for (const { count, first } of blocksOf(length, DRAWN_AT_ONCE)) {
      random[kind](count, drawn);
      values.set(drawn.subarray(0, count), first);
    }
    return values;
  }
  return { normals: (count) => draw('normals', count), uniforms: (count) => draw('uniforms', count) };
}
