import { DataModel, sql } from 'measurand';
import { cars, exactly, regions, type Car } from './models.js';

// select
exactly<typeof cars>()(
  cars.select((row, index) => exactly<[Car, number]>()([row, index] as [typeof row, typeof index])),
);
exactly<[typeof cars, typeof cars]>()(cars.filter('hp > 1', { mode: DataModel.FilteringModes.ALL }));
cars.select(sql`hp > ${1}`).select({});
cars.select({ Origin: 'USA', hp: { $gt: 1, $not: { $in: [2, null] } }, $or: [{ kg: 1 }, 'hp > 1'] });
cars.select({ operator: 'or', conditions: [{ field: 'hp', operator: 'gt', value: 1 }] });
// @ts-expect-error No such field.
cars.select((row) => row.Orign);
// @ts-expect-error No such field.
cars.select({ Origin: 'USA', $or: [{ Orign: 'USA' }] });
// @ts-expect-error No such field.
cars.select({ field: 'Orign', operator: 'eq', value: 1 });
// @ts-expect-error No such operator.
cars.select({ hp: { $above: 1 } });

// project
exactly<{ Name: string; hp: number | null }>()(cars.project(['Name', 'hp']).getRow(0));
exactly<Omit<Car, 'Name'>>()(cars.project(['Name'], { mode: 'inverse' }).getRow(0));
const [kept, rest] = cars.project(['kg'], { mode: 'all' });
exactly<{ kg: number }>()(kept.getRow(0));
exactly<Omit<Car, 'kg'>>()(rest.getRow(0));
exactly<{ tax: number; Name?: string; Origin?: string }>()(regions.project(['tax', /^N/]).getRow(0));
exactly<{ Name?: string; Origin?: string }>()(regions.project(['tax', /^N/], { mode: 'inverse' }).getRow(0));
declare const either: 'Name' | 'kg';
exactly<{ Name?: string; kg?: number }>()(cars.project([either]).getRow(0));
// @ts-expect-error No such field.
cars.project(['Nmae']);
// @ts-expect-error It was projected away.
cars.project(['Name']).sort(['hp']);

// rename
exactly<{ Name: string; Origin: string; duty: number }>()(regions.rename({ tax: 'duty' }).getRow(0));
exactly<{ Name: number; Origin: string; tax: string }>()(
  regions.rename({ tax: 'Name', Name: 'tax' }).getRow(0),
);
// @ts-expect-error No such field.
regions.rename({ tax: 'duty', Nmae: 'x' });

// calculateVariable
const ratio = cars.calculateVariable({ name: 'ratio', type: 'measure' }, [
  'hp',
  'Year',
  'Origin',
  (hp, year, origin) => {
    exactly<number>()(hp);
    exactly<number>()(year);
    exactly<string>()(origin);
  },
]);
exactly<number | null>()(ratio.getRow(0).ratio);
cars.calculateVariable({ name: 'x' }, ['hp', (hp) => exactly<number | null>()(hp)], { callOnMissing: true });
cars.calculateVariable({ name: 'x' }, ['Origin'], (origin) => exactly<string>()(origin));
cars.calculateVariable(
  { name: 'x' },
  ['hp', 'kg'],
  (hp, kg) => {
    exactly<number | null>()(hp);
    exactly<number>()(kg);
  },
  { callOnMissing: true },
);
exactly<string | null>()(cars.calculateVariable({ name: 'kg' }, 'kg', { replaceVar: true }).getRow(0).kg);
exactly<number | null>()(cars.calculateVariable({ name: 'f', formula: 'sum(hp)' }).getRow(0).f);
exactly<unknown>()(cars.calculateVariable('x', 'hp / kg').getRow(0).x);
// @ts-expect-error No such field.
cars.calculateVariable({ name: 'x' }, ['hpp', () => 1]);
// @ts-expect-error No such field.
cars.calculateVariable({ name: 'x' }, ['hpp'], () => 1);
// @ts-expect-error The resolver is given a number.
cars.calculateVariable({ name: 'x' }, ['hp', (hp: string) => hp]);

// groupBy
type Measures = { hp: number | null; kg: number | null };
exactly<Measures>()(cars.groupBy([]).getRow(0));
exactly<{ Name: string; hp: number | null; kg: number | null }>()(cars.groupBy(['Name']).getRow(0));
exactly<{ hp: number | null }>()(cars.groupBy(['kg']).groupBy([]).getRow(0));
exactly<{ Year: Date | null; Name: number | null; hp: number | null; kg: number | null }>()(
  cars.groupBy([], { Year: 'max', Name: 'count', hp: 'quantile(hp, 0.9)' }).getRow(0),
);
exactly<string | null>()(cars.groupBy([], [['Name', 'first']]).getRow(0).Name);
exactly<string | null>()(cars.groupBy([], ['Name', 'first']).getRow(0).Name);
exactly<number | null>()(
  cars.groupBy([], { Origin: (origins) => (exactly<string[]>()(origins), 1) }).getRow(0).Origin,
);
cars.groupBy([], [['hp', (values) => values[0] + 1]]);
exactly<Measures>()(cars.groupBy([], undefined, { saveChild: true }).getRow(0));
// @ts-expect-error No such field.
cars.groupBy(['Orign']);
// @ts-expect-error No such field.
cars.groupBy([], { kg: 'max', hpp: 'max' });
// @ts-expect-error No such field.
cars.groupBy([], [['hpp', 'max']]);

// aggregate
const summary = cars.aggregate(['Name'], {
  n: 'count(*)',
  share: 'sum(hp) / sum(kg)',
  big: 'sum(hp) FILTER (WHERE hp > 9)',
  latest: 'max(Year)',
  heavy: 'sum(kg) > 1',
  own: ['hp', 'kg', (hps, kgs) => hps[0] / kgs[0]],
  letters: ['Origin', (origins: string[]) => origins[0].length],
});
exactly<{
  Name: string;
  n: number | null;
  share: number | null;
  big: number | null;
  latest: Date | null;
  heavy: unknown;
  own: number | null;
  letters: number | null;
}>()(summary.getRow(0));
// @ts-expect-error No such field.
cars.aggregate([], { own: ['hpp', () => 1] });

// join
const few = cars.project(['Name', 'Origin', 'kg']);
type Inner = { Name: string; Origin: string | null; kg: number; Name_right: string; tax: number };
exactly<Inner>()(few.join(regions, { on: 'Origin' }).getRow(0));
exactly<Inner>()(few.join(regions, { on: { left: ['Origin', 'kg'], right: ['Origin', 'tax'] } }).getRow(0));
exactly<{ Name: string; Origin: string | null; kg: number; Name2: string | null; tax: number | null }>()(
  few.join(regions, { on: ['Origin'], type: 'left', suffix: '2' }).getRow(0),
);
exactly<{ Name: string | null; Origin: string | null; kg: number | null; tax: number }>()(
  few.naturalJoin(regions, { type: 'right' }).getRow(0),
);
exactly<{ [Name in keyof Inner]: Inner[Name] | null }>()(
  few.join(regions, { on: 'Origin', type: 'full' }).getRow(0),
);
exactly<Car>()(cars.join(regions, { on: 'Origin', type: 'anti' }).getRow(0));
exactly<string>()(cars.join(regions, { where: (car, region) => car.kg < region.tax }).getRow(0).Origin_right);
// @ts-expect-error Only one side has the key.
cars.join(regions, { on: 'tax' });
// @ts-expect-error No such option.
cars.join(regions, { on: 'Origin', sufix: '2' });

// concat and union
exactly<Car>()(cars.union(cars).getRow(0));
exactly<{ Name: string; Origin: string | null }>()(regions.concat(cars, { fields: 'common' }).getRow(0));
exactly<{ Name: string; Origin: string | null; kg: number | null; tax: number | null }>()(
  few.concat(regions, { fields: 'all' }).getRow(0),
);

// sort
exactly<typeof cars>()(cars.sort(['Name', ['hp', 'desc'], ['kg']]));
cars.sort([
  ['Origin', (a, b) => (exactly<string>()(a), a.length - b.length)],
  ['Year', (a, b) => a - b],
  'kg',
]);
cars.sort([['Origin', ['hp', (a, b) => (exactly<number[]>()(a.hp), a.hp[0] - b.hp[0])]]]);
cars.getData({ sort: [['hp', 'desc']] });
// @ts-expect-error No such field.
cars.sort([['hpp', 'desc']]);
// @ts-expect-error No such direction.
cars.sort([['hp', 'down']]);
// @ts-expect-error No such field.
cars.distinct(['hpp']);
