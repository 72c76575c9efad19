/** What one experiment or query may ask for. Those on a single point are pricing's POINT_LIMITS. */
export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  lines: 200_000,
  nesting: 16,
  /** Values in a file, with each alias counted as all that it stands for. */
  values: 200_000,
  bookBytes: 32 * 1024 * 1024,
  unpackedBookBytes: 128 * 1024 * 1024,
  /** Of a text file, blank ones included. It is all that a spreadsheet can save. */
  bookLines: 1_048_577,
  bookColumns: 1000,
  /** As in Excel. */
  bookCellLength: 32_767,
  /** Cells that are not blank, and each value of a list. */
  bookValues: 2_000_000,
  /** An experiment with its book, as the coordinator receives them. */
  formBytes: 64 * 1024 * 1024,
  points: 100_000,
  /** Values over all points, which bounds the memory of a sweep whose points hold long lists. */
  pointValues: 20_000_000,
  runsPerPoint: 1_000_000,
  runs: 100_000_000,
  nameLength: 200,
  descriptionLength: 2000,
  tags: 50,
  timeoutSeconds: 7 * 24 * 3600,
  priority: 1_000_000,
  queryLength: 4000,
  queryNesting: 32,
  /** Outputs that get columns of their own in one CSV file. */
  csvOutputs: 1000,
  deletedAtOnce: 1000,
  comparedExperiments: 20,
  comparedPoints: 20_000,
  comparedRuns: 2_000_000,
} as const;
