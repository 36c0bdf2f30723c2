import { expect } from 'chai';
import { DataSet } from 'measurand/live';
import { measure, modelOf, rowsOf, text, valuesOf } from '../support/models.js';

const POST = [text('id'), { name: 'tags', subtype: 'object' }, measure('likes')];
const posts = () =>
  modelOf(POST, [
    ['p', ['x', 'y'], 1],
    ['q', ['y'], 2],
    ['r', null, 4],
    ['s', ['y', 'x', 'x'], 8],
  ]);
const shops = () =>
  modelOf(
    [text('id'), measure('q1'), measure('q2')],
    [
      ['a', 1, 9],
      ['b', 7, null],
      ['c', 2, 3],
    ],
  );
const selected = (root) => valuesOf(root.snapshot(), 'id');

describe('a selection on a field made by unnest', () => {
  it('selects each source row that has the item, once', () => {
    const root = posts();
    const byTag = root.unnest('tags').groupBy(['tags']);
    byTag.propagate({ tags: 'x' });
    expect(rowsOf(root.groupBy([]).snapshot())).to.deep.equal([[9]]);
    expect(rowsOf(byTag.snapshot())).to.deep.equal([['x', 17]]);
  });

  it('needs one item to meet all of a condition', () => {
    const root = posts();
    const items = root.unnest('tags', { index: 'i', keepEmpty: true });
    items.propagate({ tags: 'x', i: 0 });
    expect(selected(root)).to.deep.equal(['p']);
    items.propagate("tags IS NULL OR (tags = 'x' AND likes > 1)");
    expect(selected(root)).to.deep.equal(['r', 's']);
    items.propagate((row) => row.tags === 'y' && row.likes < 8);
    expect(selected(root)).to.deep.equal(['p', 'q']);
  });

  it("is not narrowed by the emitter's filters, or by a selection that is gone", () => {
    const root = posts();
    root.propagate({ id: 'q' });
    root.select('likes > 1').unnest('tags').propagate({ tags: 'x' });
    expect(selected(root)).to.deep.equal([]);
    root.propagate(null);
    expect(selected(root)).to.deep.equal(['p', 's']);
  });

  it('takes in new rows, also once saved and restored', () => {
    const set = new DataSet(POST, { key: 'id' });
    set.add(posts().toObjects());
    const root = set.model;
    root.unnest('tags').propagate({ tags: 'x' });
    const state = JSON.stringify(root.getSelections());
    root.clearSelections().restoreSelections(state);
    set.add([{ id: 't', tags: ['x'], likes: 16 }]);
    expect(selected(root)).to.deep.equal(['p', 's', 't']);
  });
});

describe('a selection on a field made by fold', () => {
  it('selects the source rows in which one folded cell meets it', () => {
    const root = shops();
    const long = root.fold(['q1', 'q2']);
    long.propagate('value > 5');
    expect(selected(root)).to.deep.equal(['a', 'b']);
    long.propagate("key = 'q1' AND value > 5");
    expect(selected(root)).to.deep.equal(['b']);
    expect(rowsOf(long.snapshot())).to.deep.equal([['b', 'q1', 7]]);
  });

  it('selects by key only the rows that have that key', () => {
    const root = shops();
    root.fold(['q1', 'q2']).propagate({ key: 'q2' }, null, { sourceId: 'legend' });
    expect(selected(root)).to.deep.equal(['a', 'b', 'c']);
    root.fold(['q1', 'q2'], { dropMissing: true }).propagate({ key: 'q2' }, null, { sourceId: 'legend' });
    expect(selected(root)).to.deep.equal(['a', 'c']);
  });

  it('reaches the rows beneath folded aggregates', () => {
    const root = shops();
    const long = root.groupBy(['id']).fold(['q1', 'q2']);
    long.propagate("key = 'q2' AND value > 5");
    expect(selected(root)).to.deep.equal(['a']);
    expect(rowsOf(long.snapshot())).to.deep.equal([['a', 'q2', 9]]);
  });

  it('passes through an unnest beneath it', () => {
    const root = posts();
    const long = root.unnest('tags').calculateVariable('name', 'id').fold(['tags', 'name']);
    long.propagate({ key: 'tags', value: 'x' });
    expect(selected(root)).to.deep.equal(['p', 's']);
    expect(selected(long)).to.deep.equal(['p', 's', 's']);
  });
});

describe('a selection on a field made by flatMap', () => {
  it('selects the source rows that made the rows that meet it', () => {
    const root = posts();
    const tags = root.flatMap((row) => (row.tags ?? []).map((tag) => ({ tag })), [text('tag')]);
    tags.propagate({ tag: 'x' });
    expect(selected(root)).to.deep.equal(['p', 's']);
    expect(valuesOf(tags.snapshot(), 'tag')).to.deep.equal(['x', 'x', 'x']);
  });
});

describe('a saved selection on repeated rows', () => {
  const tagsOf = (root) => root.flatMap((row) => (row.tags ?? []).map((tag) => ({ tag })), [text('tag')]);
  const long = (root) => root.calculateVariable('twice', 'likes * 2').fold(['likes', 'twice']);
  // A view and a condition, the posts that it selects, and those after the changes below.
  const CASES = {
    'an item': [(root) => root.unnest('tags'), { tags: 'x' }, 'ps', 'qst'],
    'an item and its index': [(root) => root.unnest('tags', { index: 'i' }), { tags: 'x', i: 0 }, 'p', 'qt'],
    'marks on grouped items': [
      (root) => root.unnest('tags').groupBy(['tags']),
      [['tags'], ['x']],
      'ps',
      'qst',
    ],
    'the total of an item': [(root) => root.unnest('tags').groupBy(['tags']), 'likes > 15', 'ps', 'qst'],
    'a window over items': [
      (root) => root.unnest('tags').window({ orderBy: [['likes', 'desc']] }, { n: 'row_number()' }),
      'n IN (2, 5)',
      'ps',
      's',
    ],
    'a folded cell': [long, "key = 'twice' AND value > 5", 'rs', 'rst'],
    'a folded total': [(root) => long(root.groupBy(['id'])), "key = 'twice' AND value > 5", 'rs', 'rs'],
    'a field of flatMap': [tagsOf, { tag: 'x' }, 'ps', 's'],
    'grouped fields of flatMap': [(root) => tagsOf(root).groupBy(['tag']), { tag: 'x' }, 'ps', 's'],
  };

  for (const [name, [viewOf, condition, before, after]] of Object.entries(CASES)) {
    it(`on ${name} is the same in another tree, and when data changes`, () => {
      const [first, second] = [0, 1].map(() => {
        const set = new DataSet(POST, { key: 'id' });
        set.add(posts().toObjects());
        return { set, root: set.model, view: viewOf(set.model) };
      });
      const expectBoth = (ids) => {
        const state = JSON.stringify(first.root.getSelections());
        const rows = rowsOf(first.view.snapshot());
        expect(selected(first.root).join('')).to.equal(ids);
        for (const { root, view } of [first, second]) {
          root.clearSelections().restoreSelections(state, { tags: view });
          expect(selected(root).join('')).to.equal(ids);
          expect(rowsOf(view.snapshot())).to.deep.equal(rows);
        }
      };
      first.view.propagate(condition, null, { sourceId: 'tags' });
      expectBoth(before);
      for (const { set } of [first, second]) {
        set.remove('p');
        set.update([
          { id: 'q', tags: ['x'] },
          { id: 't', tags: ['x'], likes: 16 },
        ]);
      }
      expectBoth(after);
    });
  }
});
