import { expect } from 'chai';
import { useBrowser } from './browser.js';

describe('a React component on useSyncExternalStore', () => {
  const session = useBrowser('react/main.jsx');

  it('renders again when another component selects, with no warning from React', async () => {
    const warnings = [];
    const prepare = (blank) =>
      blank.on(
        'console',
        (message) => ['warning', 'error'].includes(message.type()) && warnings.push(message.text()),
      );
    const page = await session.open('', { prepare });
    const shown = () => page.getByRole('button').allTextContents();
    const click = (name) => page.getByRole('button', { name }).click();

    await click('South');
    expect(await shown()).to.deep.equal(['North: 30', 'South: 12', 'Tea: 5', 'Cocoa: 7']);
    await click('Tea');
    expect(await shown()).to.deep.equal(['North: 10', 'South: 5', 'Tea: 5', 'Cocoa: 7']);
    await click('South');
    await click('Tea');
    expect(await shown()).to.deep.equal(['North: 30', 'South: 12', 'Tea: 15', 'Coffee: 20', 'Cocoa: 7']);
    expect(warnings).to.deep.equal([]);
  });
});
