import { fromArray, ListQuery } from 'nestjs-apivalk';
import { BookDto } from '../sources/conformance/library/dtos';
import { linked, shelf } from '../sources/conformance/library/rows';
import { faultsOf } from '../support/faults';

const books = fromArray(linked(shelf).book!);
const parse = (url: string, cursorSecret?: string | string[]) =>
  ListQuery.parse(BookDto, `limit=2&${url}`, { strategy: 'cursor', cursorSecret });
const issue = async (cursorSecret?: string | string[]) =>
  (await books.list(parse('order_by=-price', cursorSecret))).nextCursor!;
const ids = async (query: ListQuery<BookDto>) => (await books.list(query)).data.map(({ id }) => id);
const refusal = [expect.objectContaining({ property: 'cursor', code: 'invalid_cursor' })];

describe('a cursor', () => {
  // Clients keep these. They must open in every later release.
  it.each([
    ['unsigned', '1.WzAsIjUuMDAiLCI1Il0.y-PppddDOuo768UlB-5ZGQ', undefined],
    ['signed', '1.WzAsIjUuMDAiLCI1Il0.pPkA_rHuZGSPI2fKVOCQEg', 'a long and random secret'],
  ])('of format 1 opens, %s', async (_, token, secret) => {
    expect(await ids(parse(`order_by=-price&cursor=${token}`, secret))).toEqual([1, 4]);
  });

  it('is safe in a URL', async () => {
    expect(await issue('secret')).toMatch(/^[\w.-]+$/);
  });

  it('is signed by the first secret and opened by any', async () => {
    const old = await issue('old');
    expect(await ids(parse(`order_by=-price&cursor=${old}`, ['new', 'old']))).toEqual([1, 4]);
    expect(await issue(['new', 'old'])).toBe(await issue('new'));
    expect(faultsOf(() => parse(`order_by=-price&cursor=${old}`, 'new'))).toEqual(refusal);
  });

  it('must be signed once there is a secret', async () => {
    const unsigned = await issue();
    expect(faultsOf(() => parse(`order_by=-price&cursor=${unsigned}`, 'secret'))).toEqual(refusal);
  });

  it.each([undefined, 'secret'])(
    'is refused with any one character changed or cut, under the secret %s',
    async (secret) => {
      const token = await issue(secret);
      for (let at = 1; at < token.length; at++) {
        const changed = token.slice(0, at) + (token[at] === 'A' ? 'B' : 'A') + token.slice(at + 1);
        for (const damaged of [changed, token.slice(0, at)])
          expect(faultsOf(() => parse(`order_by=-price&cursor=${damaged}`, secret))).toEqual(refusal);
      }
    },
  );

  it.each(['price', 'year', '-price,title', ''])('is refused for the order "%s"', async (order) => {
    const token = await issue();
    expect(faultsOf(() => parse(`order_by=${order}&cursor=${token}`))).toEqual(refusal);
  });
});
