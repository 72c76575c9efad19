export interface Warning {
  code: string;
  /** What is wrong, in plain words, and what to try. */
  message: string;
}
