type Texts = readonly (string | null)[];

/** Differs between runs, so that no data can be made to collide. Results do not depend on it. */
const SEED = (Math.random() * 2 ** 30) | 0;

/**
 * For each code of one dictionary, the code of the same text in another, or -1. Filling a `Map` was a large part of
 * a lookup join, and one holds no more than 2 ** 24 texts.
 */
export function matchTexts(texts: Texts, others: Texts): Int32Array {
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(others.length * 2)));
  for (let code = 1; code < others.length; code++) slots[slotOf(others[code]!, slots, others)] = code;
  const found = new Int32Array(texts.length);
  for (let code = 1; code < texts.length; code++)
    found[code] = slots[slotOf(texts[code]!, slots, others)] || -1;
  return found;
}

/** The slot that holds a text's code, or else the free one where it would go. */
function slotOf(text: string, slots: Int32Array, held: Texts): number {
  let hash = SEED;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  let slot = Math.imul(hash, 0x9e3779b1) >>> (Math.clz32(slots.length) + 1);
  while (slots[slot] !== 0 && held[slots[slot]] !== text) slot = (slot + 1) & (slots.length - 1);
  return slot;
}
