import type { LoadProgress } from '../formats/read/index.js';

/** A load shorter than this shows nothing. */
const PATIENCE_MS = 400;
const FRAME_MS = 100;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

interface Terminal {
  readonly columns?: number;
  write(text: string): unknown;
}

/** One line on a terminal, drawn over and over. Without a known size it counts rows. */
export function progressBar(terminal: Terminal): { draw(progress: LoadProgress): void; clear(): void } {
  let nextFrame = performance.now() + PATIENCE_MS;
  let isDrawn = false;
  return {
    draw({ rows, fraction }) {
      const now = performance.now();
      if (now < nextFrame) return;
      nextFrame = now + FRAME_MS;
      isDrawn = true;
      const bar =
        fraction === undefined
          ? ''
          : `[${'#'.repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(fraction * 100)}% `;
      // A line that wrapped could not be erased.
      terminal.write(
        ERASE_LINE + `${bar}${rows.toLocaleString('en-US')} rows`.slice(0, (terminal.columns || 80) - 1),
      );
    },
    clear() {
      if (isDrawn) terminal.write(ERASE_LINE);
    },
  };
}
