// Answers can have millions of rows and come from different processes, so they are compared by digest.
//
// An answer is an object of columns. Its work says how to read it:
//   keys     columns that identify a row, compared as text
//   values   columns of numbers; null, undefined and NaN are all missing
//   ordered  the value column whose order matters; without it, rows may come in any order
//   cut      true when a limit cut the sorted rows, so that those tied with the last may have any keys

const TOLERANCE = 1e-10;

function mix(hash, text) {
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** Sums of each value column, every row weighted by a hash of its keys, so a value under the wrong key shows. */
export function digest(columns, { keys, values, ordered, cut }) {
  const names = [...keys, ...values];
  const rows = columns[names[0]]?.length;
  const uneven = names.find((name) => !columns[name] || columns[name].length !== rows);
  if (uneven !== undefined)
    throw new Error(`The answer's column "${uneven}" is absent or of another length.`);

  const weights = Float64Array.from({ length: rows }, (_, row) => {
    if (cut && columns[ordered][row] === columns[ordered][rows - 1]) return 1;
    return 1 + (keys.reduce((hash, key) => mix(hash, String(columns[key][row])), 1) >>> 0) / 2 ** 32;
  });
  const sum = (term) => weights.reduce((total, weight, row) => total + term(weight, row), 0);
  const sums = { rows, keys: sum((weight) => weight) };
  for (const name of values) {
    const valueAt = (row) => Number(columns[name][row] ?? NaN);
    sums[name] = sum((weight, row) => weight * (valueAt(row) || 0));
    sums[`missing ${name}`] = sum((weight, row) => (Number.isNaN(valueAt(row)) ? weight : 0));
  }
  if (ordered) {
    sums.order = sum((_, row) =>
      row > 0 ? Math.sign(columns[ordered][row] - columns[ordered][row - 1]) : 0,
    );
  }
  return sums;
}

/** How two digests differ, or `undefined` when they agree. */
export function difference(found, expected) {
  const agrees = (name) => Math.abs(found[name] - expected[name]) <= TOLERANCE * Math.abs(expected[name]);
  const name = Object.keys(expected).find((key) => !agrees(key));
  return name && `wrong answer: the digest of ${name} is ${found[name]}, not ${expected[name]}`;
}
