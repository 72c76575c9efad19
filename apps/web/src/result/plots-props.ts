import type { PointResult } from '@tailrun/documents';
import type { Axis, Choices } from '@tailrun/views';

export interface PlotsProps {
  points: readonly PointResult[];
  axes: readonly Axis[];
  choices: Choices;
  onChoose(changes: Choices): void;
  onOpen(point: PointResult): void;
}
