import { DataModel } from 'measurand';
import { correlation, regress, type Correlation } from 'measurand/stats';
import { cars, exactly, type Car } from './models.js';

const few = cars.project(['Name', 'hp', 'kg']);
exactly<{ Name: string; key: string | null; value: number | null }>()(few.fold(['hp', 'kg']).getRow(0));
exactly<{ Name: string; kg: number; year: number | null; what: string | null; n: number | null }>()(
  few
    .fold(['hp'], {
      key: [{ name: 'year', subtype: 'numeric' }, 'what'],
      value: 'n',
      categories: { hp: [1, 'a'] },
    })
    .getRow(0),
);
// @ts-expect-error No such field.
few.fold(['Origin']);
// @ts-expect-error No such field.
cars.pivot(['Year'], { key: 'origin ', value: 'hp' });
exactly<unknown>()(cars.pivot(['Year'], { key: 'Origin', value: 'hp' }).getRow(0).USA);

const lists = new DataModel('', [{ name: 'id' }, { name: 'marks', subtype: 'object' }]);
exactly<{ id: string | null; marks: string | null }>()(lists.unnest('marks').getRow(0));
exactly<{ id: string | null; mark: number | null; i: number | null }>()(
  lists.unnest({ name: 'marks', as: 'mark', type: 'measure' }, { index: 'i' }).getRow(0),
);

exactly<Car>()(cars.impute(['hp'], { reducer: 'avg', by: 'Origin' }).sample(3).getRow(0));
// @ts-expect-error One way to fill at a time.
cars.impute(['hp'], { reducer: 'avg', value: 0 });
exactly<{ Name: string; hp: number | null; kg: number | null }>()(few.complete(['Name']).getRow(0));
exactly<boolean | null>()(few.assign({ name: 'ok', subtype: 'boolean' }, []).getRow(0).ok);
exactly<{ t: number | null }>()(
  cars.map((car) => ({ t: car.kg / 1000 }), [{ name: 't', type: 'measure' }]).getRow(0),
);
exactly<{ Name: string; kg: number }>()(cars.splitByColumn([['hp'], ['kg']], ['Name'])[1].getRow(0));

exactly<{ x: Date | null; y: number }[]>()(cars.toSeries({ x: 'Year', y: 'kg', by: 'Origin' })[0].values);
exactly<number | null>()(cars.describe().getRow(0).median);

exactly<Correlation>()(correlation(cars, 'hp', 'kg'));
exactly<Correlation>()(correlation(cars, 'hp', 'kg', { tails: 1 }));
exactly<Record<string, unknown>>()(regress(cars, 'hp', ['kg'], { by: 'Origin' })[0].group);
