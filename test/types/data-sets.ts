import type { DataModel, FieldDefinition } from 'measurand';
import { DataSet } from 'measurand/live';
import { exactly } from './models.js';

const trades = new DataSet(
  [
    { name: 'id', nullable: false },
    { name: 'time', subtype: 'temporal' },
    { name: 'Price', as: 'price', type: 'measure' },
  ],
  { key: 'id' },
);
type Trade = { id: string; time: Date | null; price: number | null };

exactly<Trade[]>()(trades.get());
exactly<Trade[]>()(trades.get(['a', 'b']));
exactly<Trade | null>()(trades.get('a'));
exactly<{ price: number | null }[]>()(trades.get({ fields: ['price'], order: 'time' }));
exactly<{ id: string } | null>()(trades.get('a', { fields: ['id'] }));
exactly<Trade[]>()(trades.model.toObjects());
trades.getIds({ filter: (row) => exactly<Trade>()(row) });
trades.on('*', (_, { oldData }) => exactly<Trade[]>()(oldData));

// A row that comes in may use a field's name from before or after `as`.
trades.add([
  { id: 'a', Price: '1.5' },
  { id: 'b', price: 2 },
]);

const view = trades.view({ filter: (row) => exactly<Trade>()(row), fields: ['id', 'time'] });
exactly<{ id: string; time: Date | null }[]>()(view.get());
view.on('remove', (_, { oldData }) => exactly<{ id: string; time: Date | null }[]>()(oldData));

// @ts-expect-error: the key is not a field
new DataSet([{ name: 'id' }], { key: 'di' });
// @ts-expect-error: no such field
trades.add({ id: 'a', prise: 1 });
// @ts-expect-error: no such field
trades.update([{ id: 'a', prise: 1 }]);
// @ts-expect-error: no such field
trades.get({ fields: ['prise'] });
// @ts-expect-error: no such field
trades.getIds({ order: 'prise' });
// @ts-expect-error: no such field
trades.view({ filter: { prise: 1 } });
// @ts-expect-error: the view leaves it out
view.get({ fields: ['price'] });

// An array is never taken for one row, though it has members of these names.
const clips = new DataSet([{ name: 'at' }, { name: 'length' }, { name: 'values' }], { key: 'at' });
clips.add({ at: 'a', length: 1 });
clips.update([{ at: 'a', values: 2 }]);
clips.remove(['a', { at: 'b' }]);
// @ts-expect-error: no such field
clips.add([{ typo: 1 }]);
// @ts-expect-error: no such field
clips.update([{ typo: 1 }]);
// @ts-expect-error: no such field
clips.replace([{ at: 'a', typo: 1 }]);
// @ts-expect-error: no such field
clips.remove([{ typo: 1 }]);

declare const definitions: FieldDefinition[];
declare const name: string;
const open = new DataSet(definitions, { key: name });
open.add({ anything: 1 });
exactly<Record<string, unknown>[]>()(open.get({ fields: [name] }));
exactly<DataModel>()(open.model);

const loose: DataSet = trades;
loose.get({ order: name });
