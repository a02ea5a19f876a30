import { Controller, Get } from '@nestjs/common';
import {
  ApiField,
  ApiFilter,
  apiKeyAuthenticator,
  ApiRelation,
  fromArray,
  List,
  ListQuery,
  OwnedBy,
  Searchable,
  Sortable,
  type ListOptions,
  type Related,
} from 'nestjs-apivalk';
import { platforms, useServer, type Server } from '../../support/serve';

export class AuthorDto {
  @ApiField({ id: true, type: 'integer' }) @ApiFilter() id!: number;
  @ApiFilter() @Sortable() name!: string;
}

export class ReviewDto {
  @ApiField({ id: true, type: 'integer' }) @ApiFilter() id!: number;
  @ApiFilter() source!: string;
  @ApiField({ type: 'integer', nullable: true }) @ApiFilter() stars!: number | null;
}

@OwnedBy('owner')
export class BookDto {
  @ApiField({ id: true, type: 'integer' })
  @ApiFilter()
  @Sortable()
  id!: number;

  @ApiFilter()
  @ApiFilter({ name: 'pattern', operators: ['like'] })
  @Sortable()
  @Searchable()
  title!: string;

  @ApiField({ type: 'string', nullable: true })
  @ApiFilter()
  @Sortable()
  @Searchable()
  series!: string | null;

  @ApiField({ type: 'integer' })
  @ApiFilter()
  @ApiFilter({ name: 'since', operators: ['gte'] })
  @Sortable()
  year!: number;

  @ApiField({ type: 'decimal', scale: 2, nullable: true })
  @ApiFilter()
  @Sortable()
  price!: string | null;

  @ApiFilter()
  available!: boolean;

  @ApiField({ enum: ['new', 'used', 'rare'] })
  @ApiFilter(['eq', 'in'])
  state!: string;

  @ApiField({ type: 'date', nullable: true })
  @ApiFilter()
  @Sortable()
  createdAt!: string | null;

  @ApiField({ type: 'string', hidden: true })
  owner!: string;

  @ApiRelation(() => AuthorDto) author?: Related<AuthorDto> | null;
  @ApiRelation(() => [ReviewDto]) reviews?: ReviewDto[];
}

export const authors = [
  { id: 1, name: 'Ann Lee' },
  { id: 2, name: 'Bo Ek' },
  { id: 3, name: 'Åsa' },
];
const [ann, bo, asa] = authors;
const review = (id: number, source: string, stars: number | null) => ({ id, source, stars });

// prettier-ignore
export const books = [
  { id: 1, title: '100% Go', series: 'Code', year: 2001, price: '0.00', available: true, state: 'new', createdAt: '2020-12-01', owner: 'ann', author: ann, reviews: [review(1, 'web', 5), review(2, 'press', 2)] },
  { id: 2, title: '1000 Go', series: 'code', year: 2001, price: '10.00', available: false, state: 'used', createdAt: '2020-12-04', owner: 'ann', author: ann, reviews: [review(3, 'web', 2)] },
  { id: 3, title: 'Red, Blue', series: null, year: 2005, price: null, available: true, state: 'new', createdAt: '2020-12-05', owner: 'bo', author: bo, reviews: [review(4, 'press', 5), review(5, 'press', null)] },
  { id: 4, title: 'Red: a_b', series: 'Paint', year: 2010, price: null, available: false, state: 'rare', createdAt: null, owner: 'bo', author: null, reviews: [] },
  { id: 5, title: 'Blue and so on...', series: 'Paint', year: 2020, price: '5.50', available: true, state: 'used', createdAt: '2026-02-01', owner: 'bo', author: asa, reviews: [] },
];

/** A controller that lists the books at each path, with that path's options. */
export function controllerOf(
  routes: Record<string, ListOptions>,
  source = () => fromArray(books) as any,
  dto: any = BookDto,
) {
  return Object.entries(routes).map(([path, options]) => {
    @Controller(path)
    class BooksController {
      @Get() list(@List(dto, options) query: ListQuery<BookDto>) {
        return source().list(query);
      }
    }
    return BooksController;
  });
}

export const rowsOf = (body: any): any[] => (Array.isArray(body) ? body : (body.data ?? body.results));
export const ids = ({ body }: { body: any }) => rowsOf(body)?.map((row) => row.id) ?? body;

export function linkOf({ headers }: { headers: Headers }, relation: string): string | undefined {
  return new RegExp(`<([^>]*)>; rel="${relation}"`).exec(headers.get('link') ?? '')?.[1];
}

export interface Checks {
  server: Server;
  /** Each query string at `/books` gives these ids, in this order. */
  lists(cases: [query: string, ids: number[]][], path?: string): void;
  /** Each query string at `/books` has this one fault. */
  refuses(status: number, cases: [query: string, property: string, code: string][], path?: string): void;
}

const auth = { authenticators: [apiKeyAuthenticator({ header: 'X-Api-Key', verify: (id) => ({ id }) })] };

/** Runs some tests against the books on each platform. */
export function describeLibrary(routes: Record<string, ListOptions>, tests: (checks: Checks) => void): void {
  describe.each(platforms)('on %s', (platform) => {
    const server = useServer(platform, { controllers: controllerOf(routes), options: { auth } });
    tests({
      server,
      lists: (cases, path = 'books') =>
        it.each(cases)(`answers /${path}?%s`, async (query, expected) => {
          expect(ids(await server.get(`/${path}?${query}`))).toEqual(expected);
        }),
      refuses: (status, cases, path = 'books') =>
        it.each(cases)(`refuses /${path}?%s`, async (query, property, code) => {
          expect(await server.get(`/${path}?${query}`)).toMatchObject({
            status,
            body: { errors: [{ property, code }] },
          });
        }),
    });
  });
}
