import { carRows, carSchema, loaded, same } from './both.js';

const MESSY = [
  '',
  ' x ',
  'null',
  'NULL',
  'nil',
  'invalid',
  undefined,
  null,
  NaN,
  true,
  0,
  '12abc',
  ' 5 ',
  '1e3',
  Infinity,
  'constructor ',
];
const ab = () => [{ name: 'a' }, { name: 'b', type: 'measure' }];
const time = (format) => ({ subtype: 'temporal', format });

describe('measurand/muze loads and reads as datamodel does', () => {
  same({
    'an array of objects, with times in the local zone': (cars) => [
      cars,
      cars.getName(),
      cars.getSchema(),
      cars.getUids(),
    ],
    'messy text': (_, D) => loaded(D, {}, MESSY),
    'a number with a comma': (_, D) => loaded(D, { type: 'measure' }, ['1,234']),
    'messy numbers': (_, D) => loaded(D, { type: 'measure' }, MESSY),
    ranges: (_, D) => loaded(D, { subtype: 'binned' }, ['1-2', ' 1 - 2.50', 'x', '-5--1', null]),
    'times in a format': (_, D) => [
      loaded(D, time('%Y-%m-%d'), ['2020-1-2', '2020-07-02T05:00', 1e12, null, 'nil']),
      loaded(D, time('%Y'), ['1982', '1982-06-01']),
      loaded(D, time('%b %e, %Y'), ['Mar 4, 1999', 'Dec 31, 2015']),
      loaded(D, time('%d/%m/%Y %H:%M:%S'), ['04/03/2005 13:05:09']),
    ],
    'times with no format': (_, D) => loaded(D, time(), [1e12, new Date(2020, 5), null]),
    'ragged text, and a field that the data lacks': (_, D) =>
      new D('b,a,q\n1,"x,y",3\n\n4\n5,6,7,8', [...ab(), { name: 'z' }]),
    'text and arrays with no header': (_, D) => [
      new D('1|2\n3|4', ab(), { firstRowHeader: false, fieldSeparator: '|' }),
      new D(
        [
          [1, 2],
          [3, 4],
        ],
        ab(),
        { firstRowHeader: false, dataFormat: D.DataFormat.DSV_ARR },
      ),
    ],
    'a renamed field with properties of its own': (_, D) =>
      new D([{ a: 1 }], [{ name: 'a', as: 'c', colour: 'red' }]),
    'names that differ by case alone': (_, D) =>
      new D([{ a: 1, A: 2 }], [{ name: 'a' }, { name: 'A' }]).sort([['A']]),
    'no rows': (_, D) => [
      new D([], ab()),
      new D([], ab()).isEmpty(),
      new D([], ab()).groupBy(['a']),
      new D([], ab()).groupBy(['b']),
    ],
    'further spellings of missing': (_, D) => {
      const { NA, NIL } = D.InvalidAwareTypes;
      const table = D.configureInvalidAwareTypes({ '(none)': NIL, '(unknown)': NA });
      return [
        table['(none)'],
        loaded(D, {}, ['(none)', '(unknown)', 'x']),
        loaded(D, { type: 'measure' }, ['(none)']),
      ];
    },
    'the markers of missing': (_, { InvalidAwareTypes: I }) => [
      ['nil', 3, I.NA, null].map((value) => [I.isInvalid(value), I.getInvalidType(value)]),
      JSON.stringify([I.NULL, `${I.NIL}`]),
    ],
    'a converter of your own': (_, D) => {
      class Words extends D.DataConverter {
        convert(text, schema, { gap }) {
          return [[schema[0].name], [text.split(gap)]];
        }
      }
      const converter = new Words('words');
      D.Converters.register(converter);
      const model = new D('to be', [{ name: 'word' }], { dataFormat: 'words', gap: ' ' });
      const found = D.Converters.get('words') === converter;
      D.Converters.unregister(converter);
      return [
        model,
        found,
        D.Converters.get('words'),
        D.Converters.register({}),
        [...D.Converters.converters().keys()],
      ];
    },
    'getData with each option': (cars) => [
      cars.getData({ order: 'column', withUid: true }),
      cars.getData({
        sort: [['Weight_in_lbs', 'desc']],
        formatter: { Name: (name, id, field) => `${name} ${id} ${field.name}` },
      }),
      cars.project(['Origin']).getData({ getAllFields: true }),
    ],
    'serialize in each format': (cars, D) => [
      cars.serialize(),
      cars.serialize('DSVArr'),
      cars.serialize('DSVStr', { fieldSeparator: '|' }),
      new D('a,b\nx,1', ab()).serialize('DSVStr'),
      new D(cars.serialize('DSVStr'), carSchema()),
    ],
    'the fields and their methods': (cars) => {
      const methods =
        'name type subtype schema displayName description data formattedData domain unit defAggFn format bins minimumConsecutiveDifference'.split(
          ' ',
        );
      const model = cars.bin('Horsepower', { binSize: 50 }).select((row) => row.Origin.value !== 'USA');
      return model.getFieldspace().fields.map((field) => methods.map((method) => field[method]?.()));
    },
    'fields by name': (cars) => {
      const model = cars.project(['Origin', 'Horsepower']);
      const space = model.getFieldspace();
      const lists = [
        space.fieldsObj(),
        space.getMeasure(),
        space.getDimension(),
        model.getPartialFieldspace().fieldsObj(),
      ];
      return [lists.map(Object.keys), model.getFieldsConfig(), cars.getFieldspace().name];
    },
    DateTimeFormatter: (_, { DateTimeFormatter }) => {
      const format = new DateTimeFormatter('%B %d %Y');
      return [
        [new Date(2005, 2, 4, 0, 6, 7), new Date(1999, 10, 14, 15, 16, 17)].map((date) =>
          DateTimeFormatter.formatAs(date, '%H %l %p %P %M %S %e %a %d %A %b %B %m %y %Y %j'),
        ),
        format.parse('March 04 2005'),
        format.extractTokenValue('March 04 2005'),
        format.getNativeDate('March 04 2005'),
        DateTimeFormatter.findTokens('%Y-%m'),
      ];
    },
    Stats: (_, { Stats }) =>
      Object.keys(Stats)
        .sort()
        .map((name) => [name, Stats[name](carRows().map((car) => car.Acceleration))]),
    'the constants': (_, D) =>
      'DataFormat DimensionSubtype MeasureSubtype FieldType FilteringMode GROUP_BY_FUNCTIONS DM_DERIVATIVES version'
        .split(' ')
        .map((name) => D[name]),
    'the names of the operators': (_, D) => Object.keys(D.Operators).sort(),
  });
});
