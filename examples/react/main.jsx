// Components that share no React state: the models link them.
import { DataModel } from 'measurand';
import { StrictMode, useSyncExternalStore } from 'react';
import { createRoot } from 'react-dom/client';

const sales = new DataModel(
  'region,product,amount\nNorth,Tea,10\nNorth,Coffee,20\nSouth,Tea,5\nSouth,Cocoa,7',
  [{ name: 'region' }, { name: 'product' }, { name: 'amount', type: 'measure' }],
);
// Made once, outside any render: a new model would be a new store to subscribe to.
const byRegion = sales.groupBy(['region']);
const byProduct = sales.groupBy(['product']);

function Totals({ model, field }) {
  const rows = useSyncExternalStore(model.subscribe, model.snapshot).toObjects();
  const toggle = (value) => model.propagate([[field], [value]], null, { crossfilter: true, mode: 'toggle' });
  return (
    <ul aria-label={field}>
      {rows.map((row) => (
        <li key={row[field]}>
          <button onClick={() => toggle(row[field])}>
            {row[field]}: {row.amount}
          </button>
        </li>
      ))}
    </ul>
  );
}

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <Totals model={byRegion} field="region" />
    <Totals model={byProduct} field="product" />
  </StrictMode>,
);
