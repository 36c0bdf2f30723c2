import { checkObject } from '../arguments.js';
import { fail, show } from '../errors.js';

/** What stands in a cell that has no value. Compare with `NULL`, `NA` and `NIL`, or use `instanceof`. */
export class InvalidAwareTypes {
  static readonly NULL = new InvalidAwareTypes('null');
  static readonly NA = new InvalidAwareTypes('na');
  static readonly NIL = new InvalidAwareTypes('nil');

  static readonly #spellings: Record<string, InvalidAwareTypes> = {
    invalid: this.NA,
    nil: this.NIL,
    null: this.NULL,
    undefined: this.NA,
  };

  // Not a private name: it has to show in JSON, and to deep equality.
  private readonly _value: string;

  constructor(value: string) {
    this._value = value;
  }

  /** The texts that load as missing, after adding those given. The table is shared by all models. */
  static invalidAwareVals(
    added: Readonly<Record<string, InvalidAwareTypes>> = {},
  ): Record<string, InvalidAwareTypes> {
    for (const [text, marker] of Object.entries(checkObject(added, 'The table of invalid values'))) {
      if (!(marker instanceof InvalidAwareTypes)) {
        fail(
          'INVALID_ARGUMENT',
          `${show(text)} cannot load as ${show(marker)}. Use InvalidAwareTypes.NULL, NA or NIL.`,
        );
      }
    }
    return Object.assign(InvalidAwareTypes.#spellings, added);
  }

  static isInvalid(value: unknown): boolean {
    return InvalidAwareTypes.getInvalidType(value) !== undefined;
  }

  /** The marker that a raw value loads as, if any. */
  static getInvalidType(value: unknown): InvalidAwareTypes | undefined {
    if (value instanceof InvalidAwareTypes) return value;
    const [spellings, text] = [InvalidAwareTypes.#spellings, String(value)];
    return Object.hasOwn(spellings, text) ? spellings[text] : undefined;
  }

  value(): string {
    return this._value;
  }

  toString(): string {
    return String(this._value);
  }
}

/** True for a cell that has no value. Unlike `isInvalid`, it does not look at spellings. */
export function isMarker(cell: unknown): cell is InvalidAwareTypes {
  return cell instanceof InvalidAwareTypes;
}
