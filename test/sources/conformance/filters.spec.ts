import { ListQuery } from 'nestjs-apivalk';
import { BookDto } from './library/dtos';
import { shelf, uuid } from './library/rows';
import { everySource, useLibrary } from './library/sources';

const all = [1, 2, 3, 4, 5];
const many = (count: number, item: (at: number) => unknown) =>
  Array.from({ length: count }, (_, at) => item(at)).join(',');

describe.each(everySource)('filters of the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, shelf);

  it.each<[string, number[]]>([
    ['', all],
    ['title=&year=+', all],
    ['year=2010&year=2020', [4, 5]],
    ['year[gte]=2001&year[lt]=2020&year[ne]=2001', [4]],
    ['year[between]=2010,2020', [4, 5]],
    ['year[lt]=99999999999', all],
    ['year[in]=99999999999,2010', [4]],
    ['title[in]="Red, Blue",Blue', [3, 5]],
    ['title[in][]=Red, Blue&title[in][]=Red', [3, 4]],
    ["title='; DROP TABLE book; --", []],
    ['title=%3F', []],
    ['available=no', [3]],
    ['format=AUDIO', [2]],
    ['format[nin]=paper', [2, 4]],
    [`code=${uuid(3).toUpperCase()}`, [3]],
    ['serial=9007199254740993', [1]],
    ['serial[gt]=9007199254740995', [4, 5]],
    ['serial[lt]=1' + '0'.repeat(80), all],
    ['price=0', [1]],
    ['price[gt]=4.999', [2, 5]],
    ['price[lt]=1e300', [1, 2, 5]],
    ['price[ne]=10', [1, 3, 4, 5]],
    ['price[not][gt]=0', [1, 3, 4]],
    ['price[null]=true', [3, 4]],
    ['weight=1.1', [1]],
    ['weight[lte]=1.1', [1, 5]],
    ['weight[lt]=1e300&weight[gt]=1e-300', [1, 5]],
    ['published_on[gt]=2001-01-01', [3]],
    ['cover=APv/', [2]],
    ['labels[has]=new', [1]],
    ['labels=a,b', [1]],
    ['labels[not][has]=new', [2, 3, 4, 5]],
    ['labels[null]=false', [1, 2, 4]],
    ['meta.pages[gt]=10', [2, 5]],
    ['meta.pages[null]=true', [3, 4]],
    ['meta.print.colour=true', [2]],
    ['meta.language[starts_with]=N', [5]],
    ['meta.language=nb', [5]],
    ['meta.language=nb+', []],
    ['meta.sizes[has]=5', [1]],
    ['meta[null]=true', [4]],
  ])('%s', async (url, expected) => {
    expect(await library.ids(url)).toEqual(expected);
  });

  it.each<[string, number[]]>([
    ['title[contains]=100%', [1]],
    ['title[contains]=_', []],
    ['title[contains]=\\', []],
    ['blurb[contains]=a_b\\c [x]*?', [3]],
    ['blurb[contains]=é', [1]],
    ['blurb[starts_with]=EMILE', [2]],
    ['blurb[ends_with]=ZÜRICH', [1]],
    ['blurb[ends_with]=one', []],
    ['blurb[starts_with]=line two', []],
    ['blurb[contains]=οδος', [3]],
    ['blurb[contains]=οδοσ', [3]],
    ['blurb[contains]=iz', []],
    ['blurb[contains]=🐈', [4]],
    ['blurb[contains]=🐕', []],
    ['blurb[ieq]=ÉMILE À ZÜRICH', [1]],
    ['blurb[ieq]=emile%20', []],
    ['blurb[not][contains]=mile', [3, 4, 5]],
    ['title[word_start]=bl', [3, 5]],
    ['title[word_start]=lue', []],
    ['exact[contains]=Emile', []],
    ['exact[contains]=Émile', [1]],
    ['pattern=1_0_ g%25', [1, 2]],
    ['pattern=100\\%25%25', [1]],
    ['search=blue bo', [3, 5]],
    ['search="red, b"', [3]],
    ['search=ann red', []],
  ])('matches text by letter, ignoring case but not accents: %s', async (url, expected) => {
    expect(await library.ids(url)).toEqual(expected);
  });

  it.each<[string, string, number[]]>([
    ['added_at=2024-03-31T00:30:00Z', 'UTC', all],
    ['added_at=2024-03-31T00:30:00.001Z', 'UTC', []],
    ['added_at[gt]=2024-03-31T00:30:00.000Z', 'UTC', []],
    ['added_at[gt]=2024-03-31T00:30:00.0003Z', 'UTC', [4, 5]],
    ['added_at[lte]=2024-03-31T00:30:00.000300001Z', 'UTC', [1, 2, 3]],
    ['added_at=2024-03-31 02:30:00+02:00', 'UTC', all],
    ['added_at=2024-03-31T01:30:00', 'Europe/Paris', all],
    ['added_at=2024-03-31', 'UTC', all],
    ['added_at=2024-03-31', 'America/New_York', []],
    ['added_at[lte]=2024-03-30', 'America/New_York', all],
    ['added_at[between]=0001-01-01,9999-12-31', 'Pacific/Kiritimati', all],
  ])('%s in %s', async (url, timezone, expected) => {
    expect(await library.ids(url, BookDto, 'book', { timezone })).toEqual(expected);
  });

  it.each<[string, string, number[]]>([
    ['a list of 1,000 numbers', `id[in]=${many(1000, (at) => at + 4)}`, [4, 5]],
    ['a list of 1,000 days', `added_at[in]=${many(1000, (at) => `${1100 + at}-03-31`)}`, all],
    ['100 conditions', many(100, (at) => `year[gt]=${1910 + at}`).replaceAll(',', '&'), [4, 5]],
    ['a value of 2,000 letters', `blurb[contains]=${'éi'.repeat(1000)}`, []],
    ['a pattern of 1,000 wildcards', `pattern=${'%25i'.repeat(1000)}`, []],
    ['16 levels of brackets', `filter=${'not (id eq 0 or '.repeat(16)}id eq 2${')'.repeat(16)}`, [2]],
  ])('answers at its limits: %s', async (_, url, expected) => {
    expect(await library.ids(url)).toEqual(expected);
  });

  it("never lets a client's OR escape the server's condition", async () => {
    const query = ListQuery.parse(BookDto, 'filter=id eq 1 or id eq 4 or not id eq 1').where({ year: { gt: 2001 } });
    expect((await library.source().list(query)).data.map(({ id }) => id)).toEqual([4, 5]);
  });

  it('sends each type in its wire form, and no hidden field', async () => {
    const { data } = await library.list('id[in]=1,2');
    const common = { year: 2001, available: true, added_at: '2024-03-31T00:30:00.000Z' };
    expect(data).toEqual([
      {
        ...common,
        id: 1,
        title: '100% Go',
        blurb: 'Émile à Zürich',
        price: '0.00',
        weight: 1.1,
        published_on: '2001-01-01',
        code: uuid(1),
        serial: '9007199254740993',
        format: 'paper',
        labels: ['new', 'a,b'],
        cover: null,
        meta: { pages: 9, sizes: [4, 5] },
      },
      {
        ...common,
        id: 2,
        title: '1000 Go',
        blurb: 'emile',
        price: '10.00',
        weight: null,
        published_on: null,
        code: uuid(2),
        serial: '9007199254740994',
        format: 'audio',
        labels: [],
        cover: 'APv/',
        meta: { pages: 100, print: { colour: true } },
      },
    ]);
  });

  it('finds a row by each value that it sent out', async () => {
    for (const { labels, meta, ...row } of (await library.list('')).data) {
      const sent = Object.entries(row).filter(([, value]) => value !== null);
      expect(await library.ids(new URLSearchParams(sent as any).toString())).toEqual([row.id]);
    }
  });
});
