/** Differs between runs, so that no file can be made to collide. Codes do not depend on it. */
export const HASH_SEED = (Math.random() * 2 ** 30) | 0;
export const HASH_FACTOR = 16_777_619;

export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = HASH_SEED;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], HASH_FACTOR);
  return hash;
}

/** Gives each distinct run of bytes a code, counting from 1, without making a string to look it up. */
export class ByteTable {
  /** Four numbers a slot: code (0 when free), hash, and the start and length of the bytes in `#kept`. */
  #slots = new Int32Array(4 * 8);
  #shift = 29;
  #kept = new Uint8Array(32);
  #keptLength = 0;
  #count = 0;
  readonly #onNew: (bytes: Uint8Array) => void;

  constructor(onNew: (bytes: Uint8Array) => void) {
    this.#onNew = onNew;
  }

  intern(bytes: Uint8Array, start: number, end: number, hash: number): number {
    const slots = this.#slots;
    const kept = this.#kept;
    const length = end - start;
    for (let at = this.#home(hash); ; at = (at + 4) & (slots.length - 1)) {
      const code = slots[at];
      if (code === 0) return this.#add(bytes.subarray(start, end), hash, at);
      if (slots[at + 1] === hash && slots[at + 3] === length) {
        const from = slots[at + 2];
        let i = 0;
        while (i < length && kept[from + i] === bytes[start + i]) i++;
        if (i === length) return code;
      }
    }
  }

  #home(hash: number): number {
    return (Math.imul(hash, -1_640_531_535) >>> this.#shift) << 2;
  }

  #add(bytes: Uint8Array, hash: number, at: number): number {
    this.#onNew(bytes);
    const from = this.#keptLength;
    this.#keptLength += bytes.length;
    this.#kept = withRoom(this.#kept, this.#keptLength);
    this.#kept.set(bytes, from);
    const slots = this.#slots;
    slots[at] = ++this.#count;
    slots[at + 1] = hash;
    slots[at + 2] = from;
    slots[at + 3] = bytes.length;
    if (this.#count * 8 > slots.length) this.#grow();
    return this.#count;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = (this.#slots = new Int32Array(old.length * 2));
    this.#shift--;
    for (let from = 0; from < old.length; from += 4) {
      if (old[from] === 0) continue;
      let at = this.#home(old[from + 1]);
      while (slots[at] !== 0) at = (at + 4) & (slots.length - 1);
      for (let i = 0; i < 4; i++) slots[at + i] = old[from + i];
    }
  }
}

/** `bytes` if it is at least `length` long, else a longer copy. */
export function withRoom(bytes: Uint8Array<ArrayBuffer>, length: number): Uint8Array<ArrayBuffer> {
  if (length <= bytes.length) return bytes;
  const larger = new Uint8Array(Math.max(length, bytes.length * 2));
  larger.set(bytes);
  return larger;
}
