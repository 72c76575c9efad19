/** The same point, seed and engine version give the same bits. Raise it when a release changes any estimate. */
export const ENGINE_VERSION: string = '2';

/** The last release of each engine version that has one. Its runs are stored, so its bits may never change. */
export const ENGINE_RELEASES: Readonly<Record<string, string>> = { 1: '1.0.0', 2: '1.1.0' };
