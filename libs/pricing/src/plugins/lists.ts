/** Fresh memory costs more than the normals that fill it, so a run takes over the long lists of the last. In numbers. */
const REUSED = { shortest: 1 << 14, inAll: 1 << 25 };

let lastRunsLists: WeakRef<Float64Array[]> | undefined;

/** Makes the lists that a plug-in estimator is given during one run. */
export class Lists {
  private readonly spare = lastRunsLists?.deref() ?? [];
  private isOpen = true;
  private listsLent = 0;
  private numbersLent = 0;

  constructor() {
    lastRunsLists = undefined;
  }

  /** It may hold anything, so the caller writes all of it. */
  take(length: number): Float64Array {
    const { spare } = this;
    this.checkOpen();
    if (length < REUSED.shortest || this.numbersLent + length > REUSED.inAll) return new Float64Array(length);
    if (spare[this.listsLent]?.length !== length) spare[this.listsLent] = new Float64Array(length);
    this.numbersLent += length;
    return spare[this.listsLent++];
  }

  /** Once the run has ended, its columns in the kernels' memory belong to another. */
  checkOpen(): void {
    if (!this.isOpen) throw new Error('A problem and its random stream can be used only during their own run');
  }

  close(): void {
    this.isOpen = false;
    this.spare.length = this.listsLent;
    lastRunsLists = new WeakRef(this.spare);
  }
}
