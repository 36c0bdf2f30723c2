/** The distinct texts of a column. Code 0 is always the missing value, so loops over codes need no branch. */
export class Dictionary {
  /** Text by code. No text appears twice, but some may be unused by a column that shares the dictionary. */
  readonly values: readonly (string | null)[];
  #codes: Map<string | null, number> | undefined;

  constructor(values: readonly (string | null)[]) {
    this.values = values;
  }

  /** The number of codes, counting the one for missing. */
  get size(): number {
    return this.values.length;
  }

  /** The code of a text, or -1. The first call builds a hash table. */
  codeOf(text: string | null): number {
    if (!this.#codes) {
      this.#codes = new Map();
      for (let code = 0; code < this.values.length; code++) this.#codes.set(this.values[code], code);
    }
    return this.#codes.get(text) ?? -1;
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
