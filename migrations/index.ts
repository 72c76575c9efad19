import { CreateSchema1797724800000 } from './1797724800000-create-schema';

/** Every migration, oldest first. One that has been released is never edited: add another. */
export const migrations = [CreateSchema1797724800000];
