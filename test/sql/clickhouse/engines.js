// The two engines, in the shape that `checkAgreement` and `remoteOf` take. Each starts on first use.
import { clickhouse } from 'measurand/sql';
import { startCluster } from './cluster.js';
import { startEmbedded } from './embedded.js';

// Every byte is escaped, so that tables are made without the rules of quoting that are under test.
const escaped = (text) => Buffer.from(text).toString('hex').replace(/../g, '\\x$&');
export const nameSql = (name) => `\`${escaped(name)}\``;
export const textSql = (text) => `'${escaped(text)}'`;

function cellSql(value, type, isOld) {
  if (value === null) return 'NULL';
  if (type === 'text') return textSql(value);
  // As an expression, since 18.16 reads a bare number in VALUES only to about 16 digits.
  if (type === 'number')
    return `${Object.is(value, -0) ? '-0.0' : value.toExponential().replace('Infinity', 'inf')} * 1`;
  return type === 'time' && !isOld ? `fromUnixTimestamp64Milli(toInt64(${+value}))` : String(+value);
}

// 18.16 has no booleans, and no times with milliseconds or before 1970.
const OLD_TYPES = { number: 'Float64', text: 'String', boolean: 'UInt8', time: 'Int64' };
const NEW_TYPES = { ...OLD_TYPES, boolean: 'Bool', time: 'DateTime64(3)' };

function engineOf(server, isOld, create) {
  let tables = 0;
  return {
    ...server,
    isOld,
    create,
    driver: clickhouse(server.client),
    lacks: (error) => /^ClickHouse [\d.]+ cannot run /.test(error.message),
    async load({ columns, rows }) {
      const name = `loaded_${tables++}`;
      const types = isOld ? OLD_TYPES : NEW_TYPES;
      await create(
        name,
        columns.map(({ name, type }) => `${nameSql(name)} Nullable(${types[type]})`).join(', '),
        rows.map((row) => row.map((cell, i) => cellSql(cell, columns[i].type, isOld)).join(', ')),
      );
      return name;
    },
  };
}

/** `create(name, columns, rows)` takes SQL, and deals the rows out to the shards in turn. */
async function openCluster() {
  const cluster = await startCluster();
  return engineOf(cluster, true, async (name, columns, rows) => {
    await cluster.distribute(name, columns);
    const insert = async (shard, i) => {
      const own = rows.filter((_, row) => row % 2 === i);
      if (own.length > 0) await shard.run(`INSERT INTO ${name}_part VALUES ${own.map((row) => `(${row})`)}`);
    };
    await Promise.all(cluster.shards.map(insert));
  });
}

async function openEmbedded() {
  const server = startEmbedded();
  return engineOf(server, false, async (name, columns, rows) => {
    await server.run(`CREATE TABLE ${name} (${columns}) ENGINE = Memory`);
    // INSERT … VALUES would read this process's standard input too.
    const values = `format(Values, ${textSql(columns)}, ${textSql(rows.map((row) => `(${row})`).join(', '))})`;
    if (rows.length > 0) await server.run(`INSERT INTO ${name} SELECT * FROM ${values}`);
  });
}

const opened = new Map();
const once = (open) => () => opened.get(open) ?? opened.set(open, open()).get(open);

export const cluster = once(openCluster);
export const embedded = once(openEmbedded);
export const ENGINES = { 'two shards': cluster, 'a current ClickHouse': embedded };

export async function stopEngines() {
  for (const { value } of await Promise.allSettled(opened.values())) await value?.stop();
  opened.clear();
}
