/** A `Map` holds 2^24 entries at most, and needs room for its deleted ones too. */
const MOST_IN_ONE = 2 ** 23;

/** A map to numbers that can outgrow one `Map`. */
export class LongMap<Key> {
  readonly #maps = [new Map<Key, number>()];

  get(key: Key): number | undefined {
    for (const map of this.#maps) {
      const value = map.get(key);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** The key must be new. */
  add(key: Key, value: number): void {
    let open = this.#maps.find((map) => map.size < MOST_IN_ONE);
    if (!open) this.#maps.push((open = new Map()));
    open.set(key, value);
  }

  delete(key: Key): void {
    for (const map of this.#maps) map.delete(key);
  }
}
