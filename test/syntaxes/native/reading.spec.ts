import fc from 'fast-check';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  fromArray,
  ListQuery,
  RequestError,
  Searchable,
  Sortable,
} from 'nestjs-apivalk';
import { BookDto } from '../../sources/conformance/library/dtos';
import { linked, shelf } from '../../sources/conformance/library/rows';
import { faultsOf } from '../../support/faults';

const books = fromArray(linked(shelf).book!);
const ids = async (url: string, options?: object) =>
  (await books.list(ListQuery.parse(BookDto, url, options))).data.map(({ id }) => id);
const faults = (url: string, options?: object) => faultsOf(() => ListQuery.parse(BookDto, url, options));
const repeat = (count: number, text: string, separator: string) => Array(count).fill(text).join(separator);

describe('the native syntax', () => {
  it.each<[string, number[]]>([
    ['utm_source=x&utm[campaign]=y&bad=%FF&a[b=1&=&&offset=3', [1, 2, 3, 4, 5]],
    ['year=%202010%20', [4]],
    ['year=+2010', [4]],
    ['available=OFF', [3]],
    ['title=Red, Blue', [3]],
    ['title[not]=Red&title[not]=Blue', [1, 2, 3]],
    ['title[contains]=red&title[contains]=blue', [3]],
    ['title[contains][]=go&title[contains][]=red', [1, 2, 3, 4]],
    ['id[in]=1,2&id[in]=4&id[in][]=5', [1, 2, 4, 5]],
    ['id[in][1]=3&id[in][0]=1', [1, 3]],
    ['id[]=1&id[]=2', [1, 2]],
    ['id[in]=1, 2,,', [1, 2]],
    ['id[in]=&id[nin]=,&id[in][]=', [1, 2, 3, 4, 5]],
    ['id[between][]=2&id[between][]=3', [2, 3]],
    ['id[between]=1,3&id[between]=3,5', [3]],
    ['id[not][between]=2,4', [1, 5]],
    ['id[not][ne]=2', [2]],
    ['title[in]=Red, "Red, Blue"', [3, 4]],
    ['title[in]=""', []],
    ['id%5Bgt%5D=4', [5]],
    ['title=100%25+Go', [1]],
    ['title=100% Go', [1]],
    ['order_by=+year,-title', [3, 2, 1, 4, 5]],
    ['order_by=%2Byear&order_by=-id', [3, 2, 1, 4, 5]],
    ['order_by=-year,year', [5, 4, 3, 2, 1]],
    ['order_by=&limit=&page=&fields=&filter=%20&search=%20', [1, 2, 3, 4, 5]],
    ['filter=id eq 1 OR id Eq 2 AND id eq 3', [1]],
    ['filter=not id eq 1 and id lt 3', [2]],
    ['filter=title eq "Red, \\u0042lue"', [3]],
    ['filter=title eq "or" or title eq and', []],
    ['filter=id between(2,3)&filter=id ne 2&year=2001', [3]],
    ['filter=id in 4', [4]],
    ['filter=title eq ""', []],
  ])('reads %s', async (url, expected) => {
    expect(await ids(url)).toEqual(expected);
  });

  it.each([
    ['year=abc', 'year', 'invalid_type', 'year must be an integer'],
    ['year=0x10', 'year', 'invalid_type', 'an integer'],
    ['year=2001.5', 'year', 'invalid_type', 'an integer'],
    ['year=99999999999999999999', 'year', 'out_of_range', '9007199254740991'],
    ['weight=3,5', 'weight', 'invalid_type', 'use a point'],
    ['weight=Infinity', 'weight', 'invalid_type', 'a number'],
    ['weight=1e999', 'weight', 'out_of_range', 'between'],
    ['price=.', 'price', 'invalid_type', 'a decimal'],
    ['available=maybe', 'available', 'invalid_type', 'true or false'],
    ['format=vinyl', 'format', 'invalid_value', 'paper, audio, ebook'],
    ['code=x', 'code', 'invalid_type', 'a UUID'],
    ['cover=a', 'cover', 'invalid_type', 'base64'],
    ['published_on=2023-02-29', 'published_on', 'invalid_type', 'YYYY-MM-DD'],
    ['published_on=01/02/2024', 'published_on', 'invalid_type', 'YYYY-MM-DD'],
    ['published_on=0000-01-01', 'published_on', 'invalid_type', 'YYYY-MM-DD'],
    ['added_at=2024-01-01T24:00:00Z', 'added_at', 'invalid_type', '2026-01-31T12:00:00Z'],
    ['title=a%00b', 'title', 'invalid_encoding', 'NUL'],
    ['title=%C3%28', 'title', 'invalid_encoding', 'UTF-8'],
    ['search=%FF', 'search', 'invalid_encoding', 'UTF-8'],
    ['filter=title eq "\\ud800"', 'filter', 'invalid_encoding', 'UTF-8'],
    ['filter=year eq ""', 'filter', 'invalid_type', 'year must be an integer'],
    ['year[between]=1', 'year', 'invalid_value', 'two values'],
    ['title[like]=a', 'title', 'operator_not_allowed', 'It allows eq, ne'],
    ['year[contains]=1', 'year', 'operator_not_allowed', '"contains"'],
    ['title[contians]=a', 'title', 'unknown_operator', 'Did you mean "contains"?'],
    ['title[eq][x]=a', 'title', 'unknown_operator', 'Unknown operator'],
    ['author=1', 'author', 'operator_not_allowed', 'It allows null'],
    ['titel[eq]=a', 'titel', 'unknown_field', 'Did you mean "title"?'],
    ['titel[not]=a', 'titel', 'unknown_field', 'Did you mean "title"?'],
    ['author.nmae[eq]=a', 'author.nmae', 'unknown_field', 'Did you mean "author.name"?'],
    ['autor.name[eq]=a', 'autor.name', 'unknown_field', 'Did you mean "author.name"?'],
    ['meta.secret[eq]=a', 'meta.secret', 'unknown_field', 'Unknown filter'],
    ['__proto__[eq]=a', '__proto__', 'unknown_field', 'Unknown filter'],
    ['filter=yaer eq 1', 'filter', 'unknown_field', 'Did you mean "year"?'],
    ['filter=tag any (id eq 1)', 'filter', 'unknown_field', 'Did you mean "tags"?'],
    ['filter=id eq 1 or', 'filter', 'invalid_syntax', 'position 11: expected a field, found the end'],
    ['filter=(id eq 1', 'filter', 'invalid_syntax', 'position 9: expected ")"'],
    ['filter=id eq 1 id', 'filter', 'invalid_syntax', 'position 9'],
    ['filter=id eq (1, 2)', 'filter', 'invalid_syntax', 'position 7: expected a value'],
    ['filter=title eq "open', 'filter', 'invalid_syntax', 'position 10'],
    ['filter[year]=2001', 'filter', 'invalid_syntax', 'takes no brackets'],
    ['page[size]=5', 'page', 'invalid_syntax', 'takes no brackets'],
    ['order_by=(select 1)', 'order_by', 'invalid_sort', 'Invalid sort field "(select 1)"'],
    ['order_by=-yaer', 'order_by', 'invalid_sort', 'Invalid sort field "yaer". Did you mean "year"?'],
    ['order_by=tags.name', 'order_by', 'invalid_sort', 'a row has many'],
    ['fields=titel', 'fields', 'unknown_field', 'Did you mean "title"?'],
    ['include=tag', 'include', 'unknown_field', 'Did you mean "tags"?'],
    ['include=author.', 'include', 'unknown_field', 'Unknown relation'],
    ['limit=101', 'limit', 'out_of_range', 'from 1 to 100'],
    ['page=0', 'page', 'out_of_range', 'at least 1'],
    ['page=two', 'page', 'invalid_type', 'an integer'],
  ])('refuses %s', (url, property, code, message) => {
    expect(faults(url)).toEqual([{ property, code, message: expect.stringContaining(message) }]);
  });

  it.each([
    ['100 conditions', (count) => repeat(count, 'id[gt]=0', '&'), 100],
    ['100 conditions', (count) => `filter=${repeat(count, 'tags null true', ' or ')}`, 100],
    ['100 conditions', (count) => repeat(count, 'title[contains][]=a', '&'), 100],
    ['100 conditions', (count) => `search=${repeat(count, 'a', ' ')}`, 100],
    ['1000 list items', (count) => `id[in]=${repeat(count, '1', ',')}`, 1000],
    ['1000 list items', (count) => repeat(count, 'id=1', '&'), 1000],
    ['16 levels of expression depth', (count) => `filter=${'('.repeat(count)}id eq 1${')'.repeat(count)}`, 16],
    ['16 levels of expression depth', (count) => `filter=${'not '.repeat(count)}id eq 1`, 16],
    ['3 levels of relation depth', (count) => `author${'.mentor'.repeat(count - 1)}.id=1`, 3],
    ['3 levels of relation depth', (count) => `filter=author any (${'mentor.'.repeat(count - 1)}id eq 1)`, 3],
    ['3 levels of relation depth', (count) => `include=author${'.mentor'.repeat(count - 1)}`, 3],
    ['3 levels of relation depth', (count) => `order_by=author${'.mentor'.repeat(count - 1)}.id`, 3],
    ['2000 characters of value length', (count) => `title=${'🐈'.repeat(count)}`, 2000],
    ['100000 skipped rows', (count) => `limit=1&page=${count + 1}`, 100_000],
  ])('names the limit of %s just past it', (name, url, limit) => {
    expect(() => ListQuery.parse(BookDto, url(limit))).not.toThrow();
    expect(faults(url(limit + 1))).toMatchObject([{ code: 'limit_exceeded', message: expect.stringContaining(name) }]);
  });

  it('takes other limits, and lists no more errors than its limit', () => {
    expect(faults('id[in]=1,2,3', { limits: { listItems: 2 } })[0]!.message).toContain('2 list items');
    expect(faults(repeat(80, 'nmae[eq]=1', '&'))).toHaveLength(50);
  });

  it('allows only the listed page sizes', () => {
    expect(ListQuery.parse(BookDto, '', { pageSizes: [10, 500] }).paginator.limit).toBe(10);
    expect(ListQuery.parse(BookDto, 'limit=500', { pageSizes: [10, 500] }).paginator.limit).toBe(500);
    expect(faults('limit=11', { pageSizes: [10, 500] })[0]!.message).toBe('limit must be one of: 10, 500');
  });

  it('ignores a parameter that is turned off', async () => {
    const { data } = await books.list(ListQuery.parse(BookDto, 'fields=id&id=4', { parameters: { fields: false } }));
    expect(data[0]).toHaveProperty('title', 'Red');
  });

  it("splits a bare value only when the filter's first operator takes a list, and matches an enum's case only when one member fits", async () => {
    class PickDto {
      @ApiFilter(['in']) id!: number;
      @ApiField({ enum: ['mb', 'Mb', 'kB'] }) @ApiFilter() unit!: string;
    }
    const source = fromArray([
      { id: 1, unit: 'Mb' },
      { id: 2, unit: 'kB' },
      { id: 3, unit: 'mb' },
    ]);
    expect((await source.list(ListQuery.parse(PickDto, 'id=1,2&unit=Mb&unit=KB'))).total).toBe(2);
    expect(faultsOf(() => ListQuery.parse(PickDto, 'unit=MB'))).toMatchObject([{ code: 'invalid_value' }]);
  });

  it('gives a query or a 422 for any expression', () => {
    const words = fc.constantFrom(
      '(',
      ')',
      ',',
      '"',
      '\\',
      ' ',
      ' ',
      'and',
      'or',
      'not',
      'any',
      'all',
      'id',
      'title',
      'tags',
      'author.',
      ' eq ',
      ' in ',
      ' null ',
      '1',
    );
    const text = fc.oneof(fc.string({ unit: words, maxLength: 30 }), fc.string({ unit: 'binary' }));
    const property = fc.property(text, (filter) => {
      try {
        return ListQuery.parse(BookDto, new URLSearchParams({ filter }).toString()) !== undefined;
      } catch (error) {
        return (
          error instanceof RequestError &&
          error.status === 422 &&
          error.issues.every(({ property }) => property === 'filter')
        );
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  // At this length a parser that is not linear would not finish, and a recursive one would overflow its stack.
  it.each(['(', 'not ', '"', '\\"', '"a" ', 'id eq 1 or ', 'a.', 'id in (1,', ' '])(
    'refuses a megabyte of %j',
    (piece) => {
      expect(faults(`filter=${piece.repeat(1e6 / piece.length)}x`)[0]).toHaveProperty('property', 'filter');
    },
  );
});

describe('what a DTO withholds', () => {
  class NoteDto {
    @ApiFilter() @Sortable() id!: number;
    @Searchable() text!: string;
  }

  class AccountDto {
    @ApiFilter() @Sortable() id!: number;
    @Searchable() name!: string;
    @ApiField({ hidden: true }) tier!: number;
    @ApiField({ writeOnly: true }) password!: string;
    @ApiField({ modes: ['view'] }) biography!: string;
    @ApiRelation(() => NoteDto, { filter: false }) shown?: NoteDto;
    @ApiRelation(() => NoteDto, { include: false }) filtered?: NoteDto;
    @ApiRelation(() => NoteDto, { include: 'always' }) pinned?: NoteDto;
    @ApiRelation(() => NoteDto, { include: 'always', search: true, authorize: { scopes: ['audit'] } }) audit?: NoteDto;
  }

  const note = { id: 1, text: 'secret' };
  const accounts = fromArray([
    {
      id: 1,
      name: 'a',
      tier: 1,
      password: 'x',
      biography: 'b',
      shown: note,
      filtered: note,
      pinned: note,
      audit: note,
    },
  ]);
  const refusal = (url: string) => JSON.stringify(faultsOf(() => ListQuery.parse(AccountDto, url)));
  const as = (...scopes: string[]) => ({
    context: { identity: { id: '1', scheme: 'test', scopes, permissions: [], claims: {} } },
  });

  it.each(['%[eq]=1', 'order_by=%', 'fields=%', 'filter=% eq 1', 'include=%'])(
    'answers %s for a hidden field exactly as for an unknown one',
    (template) => {
      for (const name of ['tier', 'password']) {
        const unknown = 'z'.repeat(name.length);
        expect(refusal(template.replace('%', name)).replaceAll(name, unknown)).toBe(
          refusal(template.replace('%', unknown)),
        );
      }
    },
  );

  it('never suggests a hidden name', () => {
    expect(refusal('fields=tiers,passwords&tiers[eq]=1')).not.toContain('Did you mean');
  });

  it.each([
    'shown.id[eq]=1',
    'shown[null]=true',
    'order_by=shown.id',
    'include=filtered',
    'fields=filtered.id',
    'fields=biography',
  ])('refuses %s', (url) => {
    expect(refusal(url)).toMatch(/unknown_field|invalid_sort/);
  });

  it('sends an always-included relation unasked, and a guarded one only to those who may see it', async () => {
    expect((await accounts.list(ListQuery.for(AccountDto))).data).toEqual([{ id: 1, name: 'a', pinned: note }]);
    expect((await accounts.list(ListQuery.for(AccountDto, as('audit')))).data[0]).toHaveProperty('audit', note);
  });

  it('searches a guarded relation only for those who may see it', async () => {
    const totals = [as(), as('audit')].map(
      async (caller) => (await accounts.list(ListQuery.parse(AccountDto, 'search=secret', caller))).total,
    );
    expect(await Promise.all(totals)).toEqual([0, 1]);
  });

  it.each([
    'include=audit',
    'fields=audit.id',
    'audit.id=1',
    'audit[null]=true',
    'order_by=audit.id',
    'filter=audit any (id eq 1)',
  ])('guards %s', (url) => {
    expect(() => ListQuery.parse(AccountDto, url)).toThrow(expect.objectContaining({ status: 401 }));
    expect(() => ListQuery.parse(AccountDto, url, as('other'))).toThrow(expect.objectContaining({ status: 403 }));
    expect(() => ListQuery.parse(AccountDto, url, as('audit'))).not.toThrow();
  });
});
