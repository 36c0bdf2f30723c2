import { hashBytes } from '../byte-table.js';
import { CODED, NUMERIC, type Cursor, type Lane } from '../scanner.js';
import { BINARY } from './binary.js';

// The WebAssembly twin of `scan`. It owns only scratch memory: what it reads is copied into ordinary arrays.

/** Tests change these to compare the two. */
export const simd = {
  /** Smaller inputs are done before the module would have paid for itself. */
  afterRows: 8192,
  /** A call costs about as much as this many rows save. */
  leastRun: 32,
};

const PAGE = 65_536;
const ONES = 128;
const MODES = 176;
const MOST_INPUT = 2 * PAGE;
/** The module goes a little past the end of the input, of its list of cells, and of the cache. */
const MARGIN = 128;
const SLOT_BYTES = 32;
const MOST_CACHE_BITS = 18;

interface Exports {
  scanRows(...args: number[]): number;
  stoppedAt: { value: number };
}

/** `null` once it is known that a policy or an old engine forbids it. */
let compiled: WebAssembly.Module | null | undefined;

/** A scanner for these lanes, or `undefined` where WebAssembly cannot run. */
export function openRowScanner(lanes: readonly Lane[], separator: number): RowScanner | undefined {
  if (compiled === null || !',;\t|'.includes(String.fromCharCode(separator))) return undefined;
  try {
    compiled ??= new WebAssembly.Module(
      Uint8Array.from(atob(BINARY), (character) => character.charCodeAt(0)),
    );
    return new RowScanner(compiled, lanes, separator);
  } catch {
    compiled ??= null;
    return undefined;
  }
}

export class RowScanner {
  readonly #lanes: readonly Lane[];
  readonly #separator: number;
  readonly #memory: WebAssembly.Memory;
  readonly #exports: Exports;
  readonly #batchRows: number;
  // Addresses. The tables and the modes come first, and the cache last, so that it can grow.
  readonly #lanesAt: number;
  readonly #listAt: number;
  readonly #inputAt: number;
  readonly #cacheAt: number;
  #cacheBits = 12;
  #misses = 0;
  #bytes: Uint8Array = new Uint8Array();

  constructor(module: WebAssembly.Module, lanes: readonly Lane[], separator: number) {
    this.#lanes = lanes.slice(0, -1);
    this.#separator = separator;
    const width = this.#lanes.length;
    this.#batchRows = 8 * Math.ceil(2048 / width);
    this.#lanesAt = MODES + 8 * Math.ceil(width / 8);
    this.#listAt = this.#lanesAt + width * this.#batchRows * 9;
    this.#inputAt = this.#listAt + (width * this.#batchRows + MARGIN) * 4;
    this.#cacheAt = Math.ceil((this.#inputAt + MOST_INPUT + MARGIN) / 64) * 64;
    // Pages cost nothing until they are touched. Growing instead would detach a buffer, after which V8 checks for
    // that on every typed array access in the process.
    const initial = Math.ceil((this.#cacheAt + (SLOT_BYTES << MOST_CACHE_BITS) + MARGIN) / PAGE);
    const memory = (this.#memory = new WebAssembly.Memory({ initial }));
    new Float64Array(memory.buffer).set(Array.from({ length: 16 }, (_, power) => Number(`1e${power}`)));
    new Uint8Array(memory.buffer).fill(255, ONES, ONES + 24).set(
      this.#lanes.map((lane) => lane.mode),
      MODES,
    );
    const intern = (column: number, from: number, to: number): number => {
      const [start, end] = [from - this.#inputAt, to - this.#inputAt];
      this.#misses++;
      return lanes[column].table.intern(this.#bytes, start, end, hashBytes(this.#bytes, start, end));
    };
    this.#exports = new WebAssembly.Instance(module, { env: { memory, intern } })
      .exports as unknown as Exports;
  }

  /** As `scan`, from the start of a row, and for whole rows only. */
  scan(bytes: Uint8Array, end: number, room: number, cursor: Cursor): void {
    if (end >= MOST_INPUT) return;
    if (this.#misses > 2 ** (this.#cacheBits - 2) && this.#cacheBits < MOST_CACHE_BITS) this.#growCache();
    const { buffer } = this.#memory;
    const [input, batch] = [this.#inputAt, this.#batchRows];
    this.#bytes = bytes;
    new Uint8Array(buffer).set(bytes.subarray(cursor.position, end + 1), input + cursor.position);
    for (let rows = batch; rows === batch; cursor.at += rows) {
      const wanted = Math.min(batch, room - cursor.at);
      const layout = [this.#lanesAt, batch * 9, batch * 8, this.#listAt, this.#cacheAt, this.#cacheBits];
      rows = this.#exports.scanRows(
        input + cursor.position,
        input + end,
        this.#separator,
        this.#lanes.length,
        wanted,
        ...layout,
      );
      cursor.rowStart = cursor.position = this.#exports.stoppedAt.value - input;
      this.#lanes.forEach(({ mode, block }, column) => {
        const address = this.#lanesAt + column * batch * 9;
        if (mode === CODED) block.codes.set(new Int32Array(buffer, address, rows), cursor.at);
        if (mode !== NUMERIC) return;
        block.values.set(new Float64Array(buffer, address, rows), cursor.at);
        block.shapes.set(new Uint8Array(buffer, address + batch * 8, rows), cursor.at);
      });
    }
  }

  #growCache(): void {
    new Uint8Array(this.#memory.buffer, this.#cacheAt, (SLOT_BYTES << this.#cacheBits) + MARGIN).fill(0);
    this.#cacheBits += 2;
    this.#misses = 0;
  }
}
