import { IsInt, IsOptional, IsString, MinLength } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  apiKeyAuthenticator,
  ApiRelation,
  fromArray,
  Resource,
  ResourceController,
  Sortable,
  type Related,
  type ResourceOptions,
} from 'nestjs-apivalk';
import { useApps as useServers } from '../auth/fixtures';
import type { Platform, Setup } from '../support/serve';

export class AuthorDto {
  @ApiField() @IsInt() id!: number;
  @ApiField() @IsString() name!: string;
}

export class BookDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter() @IsString() @MinLength(1) title!: string;
  @ApiField({ type: 'decimal', scale: 2 }) @IsOptional() price?: string | null;
  @ApiField({ from: 'authorId', type: 'integer' }) @IsOptional() author_id?: number | null;
  @ApiRelation(() => AuthorDto) author?: Related<AuthorDto>;
}

export function library() {
  const authors = [
    { id: 1, name: 'Ann' },
    { id: 2, name: 'Bo' },
  ];
  const books: any[] = [
    { id: 1, title: 'Red', price: 10, authorId: 1, author: authors[0] },
    { id: 2, title: 'Blue', price: null, authorId: 2, author: authors[1] },
  ];
  const relations = { author: { rows: authors, on: { authorId: 'id' } } };
  return { authors, books, source: fromArray(books, { unique: ['title'], softDelete: 'gone', relations }) };
}

/** A controller with no overrides. */
export function resource(dto: any, source: any, options?: ResourceOptions<any>) {
  @Resource(dto, options)
  class RowsController extends ResourceController<any> {
    constructor() {
      super(source);
    }
  }
  return RowsController;
}

/** The key is the caller: `ann`, or `ann:admin` with a permission. */
export const auth = {
  authenticators: [
    apiKeyAuthenticator({ verify: (key) => ({ id: key.split(':')[0]!, permissions: key.split(':').slice(1) }) }),
  ],
};

export const by = (key: string) => ({ 'x-api-key': key });

/** Gives a `serve` whose apps close after each test. */
export function useApps(platform: Platform) {
  const start = useServers(platform);
  return (controller: any, setup: Setup = {}) =>
    start({ controllers: [controller].flat(), ...setup, options: { auth, ...setup.options } });
}

export const faults = ({ status, body }: { status: number; body: any }) => [
  status,
  ...(body?.errors ?? []).map(({ property }) => property),
];
