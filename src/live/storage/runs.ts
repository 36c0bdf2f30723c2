/** Stretches of slots, in order, as a flat list: start, end, start, end. None is empty. */
export type Runs = readonly number[];

export type Cells = Float64Array | Int32Array | unknown[];

/** Below this length a loop is quicker than making a subarray. */
const SHORT_RUN = 64;

/** `gaps` with some more slots in them. */
export function widenGaps(gaps: Runs, slots: readonly number[]): Runs {
  const widened: number[] = [];
  const cover = (start: number, end: number): void => {
    if (widened.at(-1) === start) widened[widened.length - 1] = end;
    else widened.push(start, end);
  };
  let next = 0;
  for (const slot of Int32Array.from(slots).sort()) {
    for (; next < gaps.length && gaps[next] < slot; next += 2) cover(gaps[next], gaps[next + 1]);
    cover(slot, slot + 1);
  }
  for (; next < gaps.length; next += 2) cover(gaps[next], gaps[next + 1]);
  return widened;
}

/** The slots below `slotCount` that are in no gap. */
export function runsBetween(gaps: Runs, slotCount: number): Runs {
  const edges = [0, ...gaps, slotCount];
  return edges.slice(edges[0] === edges[1] ? 2 : 0, edges.at(-2) === slotCount ? -2 : undefined);
}

/** Room for `length` cells of the same kind. */
function cellsLike(cells: Cells, length: number): Cells {
  if (Array.isArray(cells)) return [];
  return cells instanceof Int32Array ? new Int32Array(length) : new Float64Array(length);
}

/** The cells of the runs, end to end, in a new array with room for `capacity`. */
export function copyRuns(cells: Cells, runs: Runs, capacity: number): Cells {
  const out = cellsLike(cells, capacity);
  let at = 0;
  for (let i = 0; i < runs.length; i += 2) {
    const start = runs[i];
    const end = runs[i + 1];
    if (Array.isArray(cells) || end - start < SHORT_RUN) {
      for (let slot = start; slot < end; slot++) out[at++] = cells[slot];
    } else {
      (out as Float64Array).set(cells.subarray(start, end), at);
      at += end - start;
    }
  }
  return out;
}
