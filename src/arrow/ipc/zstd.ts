import { decompress, Decompress } from 'fzstd';
import { damaged } from '../buffers.js';

// fzstd takes as much memory as a frame's header asks for, so the header is held to the declared size first.

const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
const LARGEST_BLOCK = 128 * 1024;
/** What the reference decoder accepts by default. */
const LARGEST_WINDOW = 2 ** 27;
const REPEATED_BYTE = 1;

const broken = (): never => damaged('a ZSTD buffer cannot be decompressed to its declared size');

/** Decompresses one Zstandard frame of exactly `size` bytes. Checksums are not verified. */
export function decompressZstd(bytes: Uint8Array, size: number): Uint8Array {
  const { frame, statesSize } = checkFrame(bytes, size);
  try {
    return statesSize ? decompress(frame) : decompressCounting(frame, size);
  } catch {
    return broken();
  }
}

function checkFrame(bytes: Uint8Array, size: number): { frame: Uint8Array; statesSize: boolean } {
  if (MAGIC.some((byte, i) => bytes[i] !== byte)) broken();
  let at = 5;
  const take = (count: number): number => {
    if (at + count > bytes.length) broken();
    return bytes.subarray(at, (at += count)).reduceRight((value, byte) => value * 256 + byte, 0);
  };
  const flags = bytes[4];
  const isOneSegment = (flags >> 5) & 1;
  const window = isOneSegment ? 0 : 2 ** (10 + (take(1) >> 3));
  take([0, 1, 2, 4][flags & 3]);
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : isOneSegment;
  const stated = take(sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  if (sizeBytes ? stated !== size : window > LARGEST_WINDOW) broken();
  let most = 0;
  for (let header = 0; !(header & 1); most += LARGEST_BLOCK) {
    header = take(3);
    if (header >> 3 > LARGEST_BLOCK) broken();
    at += ((header >> 1) & 3) === REPEATED_BYTE ? 1 : header >> 3;
  }
  at += flags & 4;
  if (at > bytes.length || size > most) broken();
  return { frame: bytes.subarray(0, at), statesSize: sizeBytes > 0 };
}

function decompressCounting(frame: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  let written = 0;
  new Decompress((block) => {
    // Throws at the first block that does not fit.
    out.set(block, written);
    written += block.length;
  }).push(frame, true);
  return written === size ? out : broken();
}
