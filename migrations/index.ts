import { CreateSchema1797724800000 } from './1797724800000-create-schema';
import { CreatePointSearch1797728400000 } from './1797728400000-create-point-search';
import { AddRunEngine1797825600000 } from './1797825600000-add-run-engine';
import { AddRunOutputs1797910000000 } from './1797910000000-add-run-outputs';
import { AddProcessorsAndActivity1798070400000 } from './1798070400000-add-processors-and-activity';
import { InterleavePoints1798074000000 } from './1798074000000-interleave-points';

/** Every migration, oldest first. One that has been released is never edited: add another. */
export const migrations = [
  CreateSchema1797724800000,
  CreatePointSearch1797728400000,
  AddRunEngine1797825600000,
  AddRunOutputs1797910000000,
  AddProcessorsAndActivity1798070400000,
  InterleavePoints1798074000000,
];
