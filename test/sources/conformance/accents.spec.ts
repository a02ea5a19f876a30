import { book, noRows } from './library/rows';
import { everySource, useLibrary } from './library/sources';
import { BookDto } from './reading/dtos';

const blurbs = ['Café', 'Cafe\u0301 noir', 'cafe', 'Ångström 100%', null, 'Łódź'];
const rows = {
  ...noRows,
  author: [{ id: 1, name: 'Zoë', country: null, mentorId: null }],
  book: blurbs.map((blurb, at) =>
    book(at + 1, { blurb, ...(at === 4 && { title: 'Thé', authorId: 1, meta: { language: 'français' } }) }),
  ),
};

describe.each(everySource)('accents in the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, rows);

  it.each<[string, number[]]>([
    ['search=CAFE', [1, 2, 3]],
    ['search=café', [1, 2, 3]],
    ['search=cafe\u0301', [1, 2, 3]],
    ['search="cafe noir"', [2]],
    ['search=angstrom 0%25', [4]],
    ['search=lodz', [6]],
    ['search=zoe', [5]],
    ['blurb=Cafe', [1]],
    ['blurb[in]=café,Cafe noir', [2, 3]],
    ['blurb[ne]=Cafe', [2, 3, 4, 5, 6]],
    ['blurb[ieq]=CAFÈ', [1, 3]],
    ['blurb[starts_with]=ang', [4]],
    ['blurb[ends_with]=fe', [1, 3]],
    ['blurb[word_start]=nöir', [2]],
    ['blurb[not][contains]=fe', [4, 5, 6]],
    ['exact[contains]=Cafe', [1, 2]],
    ['pattern=caf_ n%25', [2]],
    ['author.loose=Zoe', [5]],
    ['meta.language=francais', [5]],
    ['filter=blurb eq Lodz or blurb contains strom', [4, 6]],
  ])('finds %s', async (url, expected) => {
    expect(await library.ids(url, BookDto)).toEqual(expected);
  });

  it.each<[string, number[]]>([
    ['search=the', []],
    ['search=thé', [5]],
    ['strict[contains]=angstrom', []],
  ])('still minds accents elsewhere, as in %s', async (url, expected) => {
    expect(await library.ids(url, BookDto)).toEqual(expected);
  });

  if (kind !== 'array') {
    it('takes no further statement', async () => {
      const sent = (url: string) => library.sent(() => library.list(url, BookDto));
      expect(await sent('search=cafe&blurb[ne]=x')).toHaveLength((await sent('')).length);
    });
  }
});
