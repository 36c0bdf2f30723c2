const numberFormat = (options) => new Intl.NumberFormat('en-US', options).format;
const [decimals, significant] = [{ maximumFractionDigits: 2 }, { maximumSignificantDigits: 3 }].map(
  numberFormat,
);

export const NO_VALUE = '–';
export const formatCount = numberFormat({ maximumFractionDigits: 0 });
export const formatShare = numberFormat({ style: 'percent', minimumFractionDigits: 1 });
export const formatShort = numberFormat({ notation: 'compact', maximumSignificantDigits: 15 });
export const formatExact = numberFormat({ maximumSignificantDigits: 15, useGrouping: 'min2' });

export const labelOf = (field) => field.displayName ?? field.name;

export function formatCategory(value) {
  return value === null ? '(missing)' : value === '' ? '(empty)' : String(value);
}

function formatRounded(value) {
  const size = Math.abs(value);
  return (size < 1 ? significant : size < 100_000 ? decimals : formatCount)(value);
}

/** A field's cells as text: by its own format when it has one, and else rounded for reading. */
export function formatCells(field) {
  if (field.type() !== 'measure' || field.schema().numberFormat) {
    return field.formattedData().map((text) => text ?? NO_VALUE);
  }
  return field.data().map((value) => (value === null ? NO_VALUE : formatRounded(value)));
}

/** Prints the edges of time bins, down to the unit that tells them apart. */
export function timeFormat(unit, zone = 'UTC') {
  const depth = { year: 1, month: 2, week: 3, day: 3, hour: 5, minute: 5, second: 6 }[unit];
  const parts = {
    year: 'numeric',
    month: 'short',
    day: 'numeric',
    hour: '2-digit',
    minute: '2-digit',
    second: '2-digit',
  };
  return new Intl.DateTimeFormat('en-US', {
    ...Object.fromEntries(Object.entries(parts).slice(0, depth)),
    hourCycle: 'h23',
    timeZone: zone === 'local' ? undefined : zone,
  }).format;
}
