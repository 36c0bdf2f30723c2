import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import GithubSlugger from 'github-slugger';
import { marked } from 'marked';

const root = new URL('../../', import.meta.url);
const docs = readdirSync(new URL('docs/', root), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name.replaceAll('\\', '/')}`)
  .sort();

const parse = (file) => marked.lexer(readFileSync(file, 'utf8'));

function tokensOf(tokens, ...types) {
  const found = [];
  marked.walkTokens(tokens, (token) => void (types.includes(token.type) && found.push(token)));
  return found;
}

const linksIn = (tokens) => tokensOf(tokens, 'link', 'image').map(({ href }) => href);

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(file) {
  const slugger = new GithubSlugger();
  const shown = ({ tokens, raw }) => tokens?.map(shown).join('') ?? raw;
  return tokensOf(parse(file), 'heading').map((heading) => slugger.slug(shown(heading)));
}

function resolves(href, page) {
  const target = new URL(href, page);
  if (target.protocol !== 'file:') return true;
  if (!target.href.startsWith(root.href) || !existsSync(target)) return false;
  return !target.hash || anchorsOf(target).includes(decodeURIComponent(target.hash.slice(1)));
}

describe('the relative links and anchors in', () => {
  for (const name of ['README.md', 'CONTRIBUTING.md', ...docs]) {
    it(`${name} resolve`, () => {
      const page = new URL(name, root);
      expect(linksIn(parse(page)).filter((href) => !resolves(href, page))).to.deep.equal([]);
    });
  }
});

describe('the check of links', () => {
  it('refuses a missing file, a missing heading and a path out of the repository', () => {
    const hrefs = ['errors.md#limits', '#codes', 'absent.md', 'errors.md#absent', '#absent', '../..'];
    const page = new URL('docs/errors.md', root);
    expect(hrefs.filter((href) => resolves(href, page))).to.deep.equal(['errors.md#limits', '#codes']);
  });
});

describe('the table of pages in the README', () => {
  it('lists every page under docs/', () => {
    const listed = linksIn(tokensOf(parse(new URL('README.md', root)), 'table'));
    expect(docs.filter((name) => !listed.includes(name)).join(' '), 'pages left out').to.equal('');
  });
});
