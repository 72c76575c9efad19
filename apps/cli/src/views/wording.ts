export { localTime, nameWithId as label, plural, runsDone, shortId } from '@tailrun/documents';
