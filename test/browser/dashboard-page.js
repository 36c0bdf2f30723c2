// Works the dashboard as a person would, and reads what it shows.

export const widget = (page, id) => page.locator(`[data-widget="${id}"]`);
const toNumber = (text) => Number(text.replace(/[,%]/g, '').replace('−', '-'));

export async function settled(page) {
  await page.locator('#loading').waitFor({ state: 'hidden', timeout: 120_000 });
  await page.locator('.board[aria-busy="false"]').waitFor();
}

export async function figure(page, id) {
  return toNumber(await page.locator(`[data-figure="${id}"] output`).textContent());
}

/** A histogram's bars as `[label, count]`. */
export async function bars(page, id) {
  const labels = await widget(page, id)
    .locator('rect[aria-label]')
    .evaluateAll((rects) => rects.map((rect) => rect.ariaLabel));
  return labels.map((label) => label.split(': ')).map(([range, count]) => [range, toNumber(count)]);
}

/** A bar chart's bars as `[value, count]`. */
export async function categories(page, id) {
  const texts = await widget(page, id)
    .getByRole('button')
    .evaluateAll((buttons) => buttons.map((button) => [...button.children].map((span) => span.textContent)));
  return texts.map(([value, count]) => [value, toNumber(count)]);
}

export function tableRows(page) {
  return page
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

export const chips = (page) => page.locator('.chip').allTextContents();

/** The point over the bar whose label starts so, just above the axis. */
export async function pointAt(page, id, label) {
  // Found and measured in one go: a live chart may be drawn again in between.
  const { x, width, bottom } = await widget(page, id).evaluate(
    (card, start) => card.querySelector(`rect[aria-label^="${start}"]`).getBoundingClientRect().toJSON(),
    label,
  );
  return [x + width / 2, bottom - 10];
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 6 });
  await page.mouse.up();
  await settled(page);
}

export async function brush(page, id, firstBar, lastBar) {
  await drag(page, await pointAt(page, id, firstBar), await pointAt(page, id, lastBar));
}

export async function clickCategory(page, id, value) {
  await widget(page, id).getByTitle(value, { exact: true }).click();
  await settled(page);
}

export async function dropFile(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], fileName));
      return transfer;
    },
    [name, Buffer.from(content).toString('base64')],
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
  await settled(page);
}
