import {
  DataModel,
  inferSchema,
  type Condition,
  type FieldDefinition,
  type JoinOptions,
  type NamedReducers,
  type SortKey,
} from 'measurand';
import carSchema from '../../schemas/examples/cars.json' with { type: 'json' };
import { cars, exactly } from './models.js';

declare const definitions: FieldDefinition[];
declare const name: string;
declare const names: string[];
const widened = [{ name: 'a' }, { name: 'b', type: 'measure' }];

const model = new DataModel('', definitions);
exactly<DataModel>()(model);
exactly<DataModel>()(DataModel.fromJSON(''));
exactly<Record<string, unknown>>()(model.getRow(0));
exactly<unknown[]>()(model.getField(name).data());

const imported = new DataModel('', carSchema);
const all: DataModel[] = [
  imported,
  new DataModel('', widened),
  new DataModel('', inferSchema('')),
  new DataModel('', JSON.parse('')),
  new DataModel(await DataModel.loadData('', carSchema)),
  new DataModel(cars.getData()),
];
exactly<unknown>()(imported.getRow(0).anything);
exactly<unknown>()(new DataModel('', JSON.parse('')).project(['a']).getRow(0).a);
exactly<DataModel>()(imported.groupBy(names));

interface Declared {
  hp: number;
}

exactly<DataModel>()(
  model
    .select({ [name]: { $gt: 1 } })
    .select((row) => row.Origin === 'USA')
    .select((row: Declared) => row.hp > 100)
    .project([...names, /a/])
    .rename({ [name]: name, a: 'b' })
    .calculateVariable({ name: 'r', type: 'measure' }, ['hp', 'kg', (hp, kg) => hp / kg])
    .calculateVariable(definitions[0], names, (text: string) => text.length)
    .calculateVariable(widened[1], 'hp * 2')
    .calculateVariable(name, 'hp * 2')
    .groupBy(names, { [name]: 'max', hp: (values) => values[0] + 1 })
    .aggregate([name], { n: 'count(*)', own: [name, (values) => values[0] + 1] })
    .join(cars, { on: 'Origin', where: (left, right) => left.kg === right.kg })
    .sort([
      name,
      [name, 'desc'],
      ['a', (a: string, b: string) => a.length - b.length],
      ['b', (a, b) => a - b],
    ])
    .sort([['a', ['b', (x, y) => x.b[0] - y.b[0]]]]),
);

declare const given: { condition: Condition; keys: SortKey[]; join: JoinOptions; reducers: NamedReducers };
exactly<DataModel>()(
  model.select(given.condition).sort(given.keys).join(model, given.join).groupBy(names, given.reducers),
);

// What is known of a literal schema is lost where something unknown comes in.
exactly<DataModel>()(cars.join(model, { on: 'Origin' }));
exactly<DataModel>()(cars.rename({ hp: name }));
exactly<DataModel>()(cars.calculateVariable(definitions[0], 'hp'));
exactly<typeof cars>()(cars.join(model, { on: 'Origin', type: 'semi' }));
