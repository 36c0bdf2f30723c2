/** A seeded source of choices: the same seed makes the same choices on every machine. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = seed >>> 0;
  }

  /** A number in [0, 1): a counter, scrambled so that neighbouring seeds are unrelated. */
  fraction() {
    this.#state = (this.#state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** A whole number, both ends included. */
  integer(least, most) {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  chance(probability) {
    return this.fraction() < probability;
  }

  /** One of the items, or `undefined` when there is none. */
  pick(items) {
    return items[this.integer(0, items.length - 1)];
  }

  shuffle(items) {
    return items
      .map((item) => [this.fraction(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  }

  /** Between `least` and `most` of the items, as far as they go, in random order and none twice. */
  some(items, least, most) {
    return this.shuffle(items).slice(0, this.integer(least, most));
  }

  /** Between `least` and `most` results of `make`. */
  several(least, most, make) {
    return Array.from({ length: this.integer(least, most) }, (_, i) => make(i));
  }
}
