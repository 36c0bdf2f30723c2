const COLOURS = ['#0b6bcb', '#8a8f98', '#d9a406', '#b5478f'];
const [WIDTH, LEFT, RIGHT, TOP, ROW] = [860, 300, 30, 64, 28];

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** Draws a report of `compare` as SVG: a row for each work, and a dot for each engine on a logarithmic scale. */
export function drawChart({ title, engines, rows }) {
  const times = rows.flatMap((row) => engines.flatMap((name) => row.engines[name].ms ?? []));
  const [low, high] = [Math.floor(Math.log10(Math.min(...times))), Math.ceil(Math.log10(Math.max(...times)))];
  const x = (ms) => (LEFT + ((Math.log10(ms) - low) / (high - low)) * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const bottom = TOP + rows.length * ROW;
  const dot = (cx, cy, i) => `<circle cx="${cx}" cy="${cy}" r="${i === 0 ? 6 : 4.5}" fill="${COLOURS[i]}"/>`;

  const ticks = Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i)).map(
    (ms) =>
      `<path d="M${x(ms)} ${TOP}V${bottom}" stroke="#dfe2e6"/>` +
      `<text x="${x(ms)}" y="${bottom + 18}" text-anchor="middle">${ms.toLocaleString('en-US')}</text>`,
  );
  const legend = engines.map(
    (name, i) => `${dot(LEFT + i * 120, 44, i)}<text x="${LEFT + i * 120 + 12}" y="48">${name}</text>`,
  );
  const lines = rows.map((row, r) => {
    const y = TOP + (r + 0.5) * ROW;
    const dots = engines.map((name, i) => (row.engines[name].ms ? dot(x(row.engines[name].ms), y, i) : ''));
    return (
      `<text x="${LEFT - 16}" y="${y + 4}" text-anchor="end">${escape(row.label)}</text>` +
      `<path d="M${LEFT} ${y}H${WIDTH - RIGHT}" stroke="#f0f1f3"/>${dots.reverse().join('')}`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 32}" font-family="sans-serif" font-size="13" fill="#24292f">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="16" y="22" font-weight="bold">${escape(title)}: milliseconds, on a logarithmic scale. Left is faster.</text>`,
    ...ticks,
    ...legend,
    ...lines,
    '</svg>\n',
  ].join('\n');
}
