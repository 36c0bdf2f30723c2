/** The identity of a row. It prints as a number; a group prints as its first row. */
export class RowId {
  readonly #members: readonly number[];

  /** @internal */
  constructor(members: readonly number[]) {
    this.#members = members;
  }

  /** The ids of the rows that were grouped into this one, or just its own. */
  values(): number[] {
    return [...this.#members];
  }

  toString(): string {
    return String(this.#members[0]);
  }
}
