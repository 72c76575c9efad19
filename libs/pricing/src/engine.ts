/** The same point, seed and engine version give the same bits. Raise it when a release changes any estimate. */
export const ENGINE_VERSION: string = '1';
