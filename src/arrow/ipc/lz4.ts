import { damaged } from '../buffers.js';

// Blocks of an LZ4 frame may copy from those before them, as Arrow's C++ writer makes them. A decoder of single
// blocks cannot follow that.

const MAGIC = [0x04, 0x22, 0x4d, 0x18];
const HAS_BLOCK_CHECKSUMS = 16;
const HAS_SIZE = 8;
const HAS_DICTIONARY = 1;
const SHORTEST_MATCH = 4;
/** One byte of a match's length stands for at most this many. */
const BEST_RATIO = 255;

const broken = (): never => damaged('an LZ4 buffer cannot be decompressed to its declared size');

/** Decompresses one LZ4 frame of exactly `size` bytes. Checksums are not verified. */
export function decompressLZ4(frame: Uint8Array, size: number): Uint8Array {
  const flags = frame[4];
  if (MAGIC.some((byte, i) => frame[i] !== byte) || flags >> 6 !== 1 || flags & HAS_DICTIONARY) broken();
  if (size > frame.length * BEST_RATIO) broken();
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const out = new Uint8Array(size);
  let written = 0;
  for (let at = flags & HAS_SIZE ? 15 : 7; ;) {
    if (at + 4 > frame.length) broken();
    const header = view.getInt32(at, true);
    if (header === 0) return written === size ? out : broken();
    const length = header & 0x7fffffff;
    const block = frame.subarray(at + 4, at + 4 + length);
    at += 4 + length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
    if (header > 0) written = expand(block, out, written);
    else if (written + length > size) broken();
    else {
      out.set(block, written);
      written += length;
    }
  }
}

/** Writes a block at `to`, and returns where it ended. */
function expand(block: Uint8Array, out: Uint8Array, to: number): number {
  let at = 0;
  while (at < block.length) {
    const token = block[at++];
    let literals = token >> 4;
    if (literals === 15) {
      do literals += block[at];
      while (block[at++] === 255);
    }
    if (!(at + literals <= block.length && to + literals <= out.length)) broken();
    while (literals-- > 0) out[to++] = block[at++];
    if (at === block.length) break;

    let from = to - (block[at] | (block[at + 1] << 8));
    at += 2;
    let length = (token & 15) + SHORTEST_MATCH;
    if ((token & 15) === 15) {
      do length += block[at];
      while (block[at++] === 255);
    }
    if (!(at <= block.length && from >= 0 && from < to && to + length <= out.length)) broken();
    // Byte by byte, because a match may overlap what it is writing.
    while (length-- > 0) out[to++] = out[from++];
  }
  return to;
}
