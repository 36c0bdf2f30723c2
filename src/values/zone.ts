// Throughout, a zone is an IANA name, 'local' for the host's, or undefined for UTC.

export const DAY = 86_400_000;
/** The furthest a `Date` can be from the epoch. */
export const LAST_TIME = 8.64e15;

/** Milliseconds that a zone's clock is ahead of UTC at an instant. */
export type Offsets = (ms: number) => number;

const MOST_CACHED_DAYS = 200_000;
const zones = new Map<string, Offsets>([
  ['UTC', () => 0],
  ['local', hostOffset],
]);

export function isTimeZone(name: string): boolean {
  try {
    offsetsOf(name);
    return true;
  } catch {
    return false;
  }
}

export function offsetsOf(zone = 'UTC'): Offsets {
  let offsets = zones.get(zone);
  if (!offsets) zones.set(zone, (offsets = cachedByDay(intlOffsets(zone))));
  return offsets;
}

/** The instant whose UTC fields show what the zone's clock shows at `ms`. */
export function toWallClock(ms: number, zone?: string): number {
  return zone === undefined ? ms : ms + offsetsOf(zone)(ms);
}

/** The inverse of `toWallClock`: the earlier instant if the clock shows `wall` twice, the end of the gap if never. */
export function fromWallClock(wall: number, zone?: string): number {
  if (zone === undefined || !Number.isFinite(wall)) return wall;
  const offsetAt = offsetsOf(zone);
  const before = offsetAt(wall - DAY);
  if (offsetAt(wall - before) === before) return wall - before;
  const after = offsetAt(wall - before);
  return offsetAt(wall - after) === after ? wall - after : findChange(offsetAt, wall - after, wall - before);
}

/** The first instant in `(from, to]` whose offset is not that of `from`. There must be one. */
export function findChange(offsetAt: Offsets, from: number, to: number): number {
  const offset = offsetAt(from);
  while (to - from > 1) {
    const middle = from + Math.floor((to - from) / 2);
    if (offsetAt(middle) === offset) from = middle;
    else to = middle;
  }
  return to;
}

const dateAt = (ms: number) => new Date(Math.max(-LAST_TIME, Math.min(LAST_TIME, ms || 0)));

// getTimezoneOffset drops the seconds that offsets had before about 1900.
function hostOffset(ms: number): number {
  const date = dateAt(ms);
  const days = ((date.getDay() - date.getUTCDay() + 8) % 7) - 1;
  const hours = days * 24 + date.getHours() - date.getUTCHours();
  const minutes = hours * 60 + date.getMinutes() - date.getUTCMinutes();
  return (minutes * 60 + date.getSeconds() - date.getUTCSeconds()) * 1000;
}

function intlOffsets(timeZone: string): Offsets {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  return (ms) => {
    const parts = /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(format.format(dateAt(ms)));
    if (!parts) return 0;
    return (+parts[2] * 3600 + +parts[3] * 60 + +(parts[4] ?? 0)) * (parts[1] === '+' ? 1000 : -1000);
  };
}

// Intl is slow, and no zone has changed its offset twice in one day.
function cachedByDay(offsetAt: Offsets): Offsets {
  const days = new Map<number, { before: number; change: number; after: number }>();
  return (ms) => {
    const index = Math.floor(ms / DAY);
    let day = days.get(index);
    if (!day) {
      if (days.size >= MOST_CACHED_DAYS) days.clear();
      const start = index * DAY;
      const before = days.get(index - 1)?.after ?? offsetAt(start);
      const after = days.get(index + 1)?.before ?? offsetAt(start + DAY);
      day = { before, after, change: before === after ? 0 : findChange(offsetAt, start, start + DAY) };
      days.set(index, day);
    }
    return ms < day.change ? day.before : day.after;
  };
}
