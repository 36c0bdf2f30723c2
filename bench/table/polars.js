import pl from 'nodejs-polars';
import { KEY_COLUMNS, TEXT_COLUMNS } from './data.js';

const { col } = pl;
// Polars keeps groups in order unless told otherwise, which costs it time.
const ANY_ORDER = { maintainOrder: false };

const QUERIES = {
  sum: (t) => t.groupBy('id1', ANY_ORDER).agg(col('v1').sum()),
  twoKeys: (t) => t.groupBy(['id1', 'id2'], ANY_ORDER).agg(col('v1').sum()),
  manyGroups: (t) => t.groupBy('id3', ANY_ORDER).agg(col('v1').sum(), col('v3').mean()),
  averages: (t) => t.groupBy('id4', ANY_ORDER).agg(col('v1').mean(), col('v2').mean(), col('v3').mean()),
  median: (t) =>
    t.groupBy(['id4', 'id5'], ANY_ORDER).agg(col('v3').median().alias('mid'), col('v3').std().alias('sd')),
  sixKeys: (t) => t.groupBy(KEY_COLUMNS, ANY_ORDER).agg(col('v3').sum(), pl.len().alias('n')),
  filter: (t) =>
    t
      .filter(col('v3').gt(50).and(col('v2').ltEq(10)))
      .groupBy('id1', ANY_ORDER)
      .agg(col('v1').sum()),
  sort: (t) => t.select('id1', 'v3').sort('v3'),
  top: (t) => t.select('id1', 'v3').sort('v3', true).limit(100),
  join: (t, regions) => t.join(regions, { on: 'id3' }).groupBy('region', ANY_ORDER).agg(col('v3').sum()),
  window: (t) => t.select('id1', 'v3').sort('v3').withColumn(col('v3').cumSum().over('id1').alias('running')),
};

export function open({ facts, regions }) {
  const schema = Object.fromEntries([
    ...[...KEY_COLUMNS, 'v1', 'v2'].map((name) => [name, TEXT_COLUMNS.includes(name) ? pl.Utf8 : pl.Int32]),
    ['v3', pl.Float64],
  ]);
  const load = () => pl.readCSV(facts, { schema });
  const cast = (frame, from, to) =>
    frame.withColumns(
      ...frame.columns.filter((_, i) => frame.dtypes[i].equals(from)).map((name) => col(name).cast(to)),
    );

  // Each query counts at the fastest of four ways: text plain or categorical, on either of the two engines.
  const plain = [load().rechunk(), pl.readCSV(regions)];
  const categorical = plain.map((frame) => cast(frame, pl.Utf8, pl.Categorical).rechunk());
  const read = (frame) => cast(frame, pl.Categorical, pl.Utf8).toObject();
  const ways = Object.entries(QUERIES).map(([id, query]) => [
    id,
    Object.entries({ plain, categorical }).flatMap(([text, frames]) =>
      ['in-memory', 'streaming'].map((engine) => ({
        name: `${text}, ${engine}`,
        run: () => query(...frames.map((frame) => frame.lazy())).collectSync({ engine }),
        read,
      })),
    ),
  ]);
  return { load: { run: load, read }, ...Object.fromEntries(ways) };
}
