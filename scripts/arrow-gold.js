// node --import tsx scripts/arrow-gold.js FOLDER
//
// Checks every .stream and .arrow_file of Apache Arrow's integration tests against the .json.gz of the same name.
// A file passes when it gives the listed values, or is refused by the name of a type that it has. After a refusal
// its other columns are still compared.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, isDeepStrictEqual } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { DataModelError } from 'measurand';
import { fromArrow } from 'measurand/arrow';

const DIGITS = { SECOND: 0, MILLISECOND: 3, MICROSECOND: 6, NANOSECOND: 9 };
const UNREADABLE = { listview: 'ListView', largelistview: 'LargeListView', runendencoded: 'RunEndEncoded' };
const LAST_TIME = 8_640_000_000_000_000n;

const hexBytes = (hex) => new Uint8Array(Buffer.from(hex, 'hex'));
const whole = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value));

function instant(count, { name, unit }) {
  const nanoseconds =
    BigInt(count) *
    (name === 'date' && unit === 'DAY' ? 86_400n * 10n ** 9n : 10n ** BigInt(9 - DIGITS[unit]));
  const ms = nanoseconds / 1_000_000n - (nanoseconds % 1_000_000n < 0n ? 1n : 0n);
  if (ms > LAST_TIME || ms < -LAST_TIME) throw new Error(`${ms} ms is past the range of a Date`);
  return new Date(Number(ms));
}

function clock(count, { unit }) {
  const perSecond = 10n ** BigInt(DIGITS[unit]);
  const seconds = Number(BigInt(count) / perSecond);
  const text = seconds === 86_400 ? '24:00:00' : new Date(seconds * 1000).toISOString().slice(11, 19);
  return unit === 'SECOND' ? text : `${text}.${String(perSecond + (BigInt(count) % perSecond)).slice(1)}`;
}

function decimal(units, { scale }) {
  const size = BigInt(units.replace('-', ''));
  const one = 10n ** BigInt(scale);
  return `${units.startsWith('-') ? '-' : ''}${size / one}${scale ? `.${String(one + (size % one)).slice(1)}` : ''}`;
}

/** The cells that the JSON lists for one column of one batch. Decimals are text. */
function listedCells(field, column, file) {
  const { type, children, dictionary } = field;
  const { DATA, OFFSET, VALIDITY, VIEWS, VARIADIC_DATA_BUFFERS, TYPE_ID } = column;
  let cellAt;
  if (dictionary) {
    const [values] = file.dictionaries.find(({ id }) => id === dictionary.id).data.columns;
    const cells = listedCells({ type, children }, values, file);
    cellAt = (row) => cells[DATA[row]];
  } else {
    const members = children.map((child, i) => listedCells(child, column.children[i], file));
    const list = (row) => members[0].slice(Number(OFFSET[row]), Number(OFFSET[row + 1]));
    const viewed = ({ SIZE, BUFFER_INDEX, OFFSET: start }) =>
      hexBytes(VARIADIC_DATA_BUFFERS[BUFFER_INDEX]).slice(start, start + SIZE);
    const binary = (row) => hexBytes(DATA[row]);
    cellAt = {
      null: () => null,
      bool: (row) => Boolean(DATA[row]),
      int: (row) => whole(DATA[row]),
      duration: (row) => whole(DATA[row]),
      floatingpoint: (row) => (type.precision === 'SINGLE' ? Math.fround(DATA[row]) : DATA[row]),
      decimal: (row) => decimal(DATA[row], type),
      date: (row) => instant(DATA[row], type),
      timestamp: (row) => instant(DATA[row], type),
      time: (row) => clock(DATA[row], type),
      interval: (row) => {
        if (type.unit === 'YEAR_MONTH') return { months: DATA[row] };
        return type.unit === 'DAY_TIME'
          ? DATA[row]
          : { ...DATA[row], nanoseconds: whole(DATA[row].nanoseconds) };
      },
      utf8: (row) => DATA[row],
      largeutf8: (row) => DATA[row],
      utf8view: (row) => VIEWS[row].INLINED ?? Buffer.from(viewed(VIEWS[row])).toString(),
      binary,
      largebinary: binary,
      fixedsizebinary: binary,
      binaryview: (row) => ('INLINED' in VIEWS[row] ? hexBytes(VIEWS[row].INLINED) : viewed(VIEWS[row])),
      list,
      largelist: list,
      fixedsizelist: (row) => members[0].slice(row * type.listSize, (row + 1) * type.listSize),
      map: (row) =>
        list(row)
          .map(Object.values)
          .map(([key, value]) => ({ key, value })),
      struct: (row) => Object.fromEntries(children.map(({ name }, i) => [name, members[i][row]])),
      union: (row) => members[type.typeIds.indexOf(TYPE_ID[row])][type.mode === 'DENSE' ? OFFSET[row] : row],
    }[type.name];
  }
  return Array.from({ length: column.count }, (_, row) => (VALIDITY?.[row] === 0 ? null : cellAt(row)));
}

/** The word that a refusal of this field must have, if it may be refused. */
function refusalWord({ type, children }) {
  if (type.name === 'struct' && new Set(children.map(({ name }) => name)).size < children.length)
    return 'Struct';
  return UNREADABLE[type.name] ?? children.map(refusalWord).find(Boolean);
}

function compare(model, positions, file) {
  const rowCount = file.batches.reduce((total, { count }) => total + count, 0);
  if (model.rowCount !== rowCount) throw new Error(`${model.rowCount} rows, not ${rowCount}`);
  const fields = model.getSchema();
  if (fields.length !== positions.length) throw new Error(`${fields.length} fields, not ${positions.length}`);
  const rows = model.toObjects();
  positions.forEach((position, i) => {
    const source = file.schema.fields[position];
    const { name, subtype } = fields[i];
    let listed = file.batches.flatMap(({ columns }) => listedCells(source, columns[position], file));
    const isDecimal = source.type.name === 'decimal';
    const isHuge = (cell) =>
      typeof cell === 'bigint' || (isDecimal && Math.abs(cell) > Number.MAX_SAFE_INTEGER);
    // Numbers may be text only when one of them is past 2^53.
    if (subtype === 'categorical' && listed.some(isHuge))
      listed = listed.map((cell) => cell?.toString() ?? null);
    else if (isDecimal) listed = listed.map((cell) => (cell === null ? null : Number(cell)));
    const row = listed.findIndex((cell, at) => !isDeepStrictEqual(rows[at][name], cell));
    if (row >= 0)
      throw new Error(`${name}, row ${row + 1}: ${inspect(rows[row][name])}, not ${inspect(listed[row])}`);
  });
}

/** Returns the message of a fair refusal, or nothing when all the values are equal. */
function check(bytes, file) {
  const { fields } = file.schema;
  try {
    return compare(fromArrow(bytes), [...fields.keys()], file);
  } catch (error) {
    const word = fields.map(refusalWord).find(Boolean);
    if (!(error instanceof DataModelError && word && error.message.includes(`type ${word}`))) throw error;
    const isUnique = ({ name }) => fields.filter((other) => other.name === name).length === 1;
    const rest = fields.filter((field) => !refusalWord(field) && isUnique(field));
    const schema = rest.map(({ name }) => ({ name, subtype: 'object' }));
    compare(
      fromArrow(bytes, schema),
      rest.map((field) => fields.indexOf(field)),
      file,
    );
    return error.message;
  }
}

function readTwin(path) {
  const text = gunzipSync(readFileSync(path)).toString();
  // These are the only 64-bit integers that the JSON does not quote.
  return JSON.parse(text.replace(/("nanoseconds":\s*)(-?\d+)/g, '$1"$2"'));
}

const [folder] = process.argv.slice(2);
if (!folder) {
  console.error('Name the folder: node --import tsx scripts/arrow-gold.js FOLDER');
  process.exit(2);
}
const counts = { equal: 0, refused: 0, wrong: 0 };
for (const name of readdirSync(folder).filter((each) => /\.(?:stream|arrow_file)$/.test(each))) {
  try {
    const refusal = check(
      readFileSync(join(folder, name)),
      readTwin(join(folder, name.replace(/\.\w+$/, '.json.gz'))),
    );
    if (refusal) console.log(`refused ${name}: ${refusal}`);
    counts[refusal ? 'refused' : 'equal']++;
  } catch (error) {
    console.log(`WRONG ${name}: ${error.message}`);
    counts.wrong++;
  }
}
console.log(`${counts.equal} equal, ${counts.refused} refused by type, ${counts.wrong} wrong`);
process.exitCode = counts.wrong > 0 || counts.equal === 0 ? 1 : 0;
