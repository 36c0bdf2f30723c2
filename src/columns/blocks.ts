/** Small enough that a block of several columns stays in the fastest caches. A multiple of four. */
export const BLOCK = 4096;

/**
 * Calls a hot loop on one block of rows after another. An engine optimises a function that is called often sooner and
 * better than one that is called once and runs long, which halves the time of a first query.
 *
 * The hottest loops also take four rows a turn. The engine checks each array once a turn, and reading four rows
 * before writing any lets their waits for memory overlap.
 */
export function inBlocks(rowCount: number, loop: (start: number, end: number) => void): void {
  for (let start = 0; start < rowCount; start += BLOCK) loop(start, Math.min(start + BLOCK, rowCount));
}
