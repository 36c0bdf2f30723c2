import type { Groups } from './groups.js';

// A slot is [first word, second word, group id + 1], side by side so that a probe touches one cache line.
const SLOT = 3;
const FIRST_BITS = 8;

/** Groups rows by a pair of 32-bit words, in order of first appearance. */
export function groupPairs(firsts: Int32Array, seconds: Int32Array): Groups {
  const ids = new Int32Array(firsts.length);
  const firstRows = new Int32Array(firsts.length);
  const progress = { row: 0, count: 0 };
  for (let bits = FIRST_BITS; ; bits = nextSize(bits, progress, ids.length)) {
    const slots = new Int32Array(SLOT << bits);
    reinsert(slots, bits, firsts, seconds, firstRows, progress.count);
    fillUntilCrowded(slots, bits, firsts, seconds, ids, firstRows, progress);
    if (progress.row === ids.length) {
      return { ids, count: progress.count, firstRows: firstRows.slice(0, progress.count) };
    }
  }
}

/** While nearly every row is a new group, small steps would only be thrown away: go to the full size. */
function nextSize(bits: number, { row, count }: { row: number; count: number }, rowCount: number): number {
  const enough = Math.ceil(Math.log2(rowCount * 2 + 2));
  return bits >= 16 && count > row * 0.95 ? enough : Math.min(bits + 2, enough);
}

function slotOf(first: number, second: number, bits: number): number {
  const mixed = Math.imul(first, 0x9e3779b1) ^ second;
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> (32 - bits);
}

function reinsert(
  slots: Int32Array,
  bits: number,
  firsts: Int32Array,
  seconds: Int32Array,
  firstRows: Int32Array,
  count: number,
): void {
  const last = (1 << bits) - 1;
  for (let id = 0; id < count; id++) {
    const first = firsts[firstRows[id]];
    const second = seconds[firstRows[id]];
    let slot = slotOf(first, second, bits);
    while (slots[slot * SLOT + 2] !== 0) slot = (slot + 1) & last;
    slots[slot * SLOT] = first;
    slots[slot * SLOT + 1] = second;
    slots[slot * SLOT + 2] = id + 1;
  }
}

function fillUntilCrowded(
  slots: Int32Array,
  bits: number,
  firsts: Int32Array,
  seconds: Int32Array,
  ids: Int32Array,
  firstRows: Int32Array,
  progress: { row: number; count: number },
): void {
  const last = (1 << bits) - 1;
  const crowded = 1 << (bits - 1);
  let { row, count } = progress;
  for (; row < ids.length && count < crowded; row++) {
    const first = firsts[row];
    const second = seconds[row];
    for (let slot = slotOf(first, second, bits); ; slot = (slot + 1) & last) {
      const at = slot * SLOT;
      if (slots[at + 2] === 0) {
        slots[at] = first;
        slots[at + 1] = second;
        firstRows[count] = row;
        slots[at + 2] = ++count;
      } else if (slots[at] !== first || slots[at + 1] !== second) {
        continue;
      }
      ids[row] = slots[at + 2] - 1;
      break;
    }
  }
  progress.row = row;
  progress.count = count;
}

/** Groups numbers by their bits. The two zeros are one group, and so is every NaN. */
export function groupNumbers(values: Float64Array): Groups {
  const firsts = new Int32Array(values.length);
  const seconds = new Int32Array(values.length);
  const words = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value !== value) {
      firsts[row] = seconds[row] = -1;
    } else if (value !== 0) {
      firsts[row] = words[row * 2];
      seconds[row] = words[row * 2 + 1];
    }
  }
  return groupPairs(firsts, seconds);
}
