/** The distinct texts of a column. Code 0 is always the missing value, so loops over codes need no branch. */
export class Dictionary {
  /** Text by code. No text appears twice, but some may be unused by a column that shares the dictionary. */
  readonly values: readonly (string | null)[];

  constructor(values: readonly (string | null)[]) {
    this.values = values;
  }

  /** The number of codes, counting the one for missing. */
  get size(): number {
    return this.values.length;
  }
}

export class DictionaryBuilder {
  readonly #values: (string | null)[] = [null];
  readonly #codes = new Map<string, number>();

  /** The code of a text, which is added if it is new. */
  intern(text: string | null): number {
    if (text === null) return 0;
    let code = this.#codes.get(text);
    if (code === undefined) this.#codes.set(text, (code = this.#values.push(text) - 1));
    return code;
  }

  finish(): Dictionary {
    return new Dictionary(this.#values);
  }
}
