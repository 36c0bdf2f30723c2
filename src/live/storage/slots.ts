import type { Extent } from './column-store.js';
import { runsBetween, widenGaps, type Runs } from './runs.js';

/** Which slots hold a row, now and at any earlier time. A slot is used once. */
export class Slots {
  count = 0;
  readonly #freed: number[] = [];
  /** The gaps that the first so many freed slots make. Each version that is read starts from the last. */
  #known: { readonly freed: number; readonly gaps: Runs } = { freed: 0, gaps: [] };
  #extent: Extent | undefined;

  get rowCount(): number {
    return this.count - this.#freed.length;
  }

  /** The same object until a row comes or goes. */
  get extent(): Extent {
    const { count: slotCount, rowCount } = this;
    let runs: Runs | undefined;
    return (this.#extent ??= {
      slotCount,
      rowCount,
      runs: () => (runs ??= runsBetween(this.#gaps(slotCount - rowCount), slotCount)),
    });
  }

  take(): void {
    this.#extent = undefined;
    this.count++;
  }

  free(slot: number): void {
    this.#extent = undefined;
    this.#freed.push(slot);
  }

  #gaps(freed: number): Runs {
    const known = this.#known;
    if (freed < known.freed) return widenGaps([], this.#freed.slice(0, freed));
    this.#known = { freed, gaps: widenGaps(known.gaps, this.#freed.slice(known.freed, freed)) };
    return this.#known.gaps;
  }
}
