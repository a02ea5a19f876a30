import assert from 'node:assert/strict';
import { AUTHORS, GENRES, YEARS } from '../database';
import { installPrisma } from '../install';
import { randomInts } from '../rounds';
import { fixedSerials, newSerials, TURN, type ContenderName, type Group, type Work } from './work';

const PAGE = 20;

const titles = {
  counted: 'Filter, sort, page and count',
  'to-one': 'To-one filter and include',
  'to-many': 'To-many filter and include',
  uncounted: 'Filter, sort and page',
};

type List = keyof typeof titles;

interface Book {
  readonly price: string;
  readonly reviews?: { id: number }[];
}

/** The page of any contender. */
interface Body {
  readonly data?: Book[];
  readonly items?: Book[];
  readonly total?: number;
  readonly pagination?: { total?: number };
  readonly meta?: { totalItems: number };
}

/** The same request for every contender, in its own URL format. */
function pathOf(contender: ContenderName, list: List, serial: number): string {
  const random = randomInts(serial);
  const shelf = { genre: random(GENRES), year: 2000 + random(YEARS) };
  const [author, stars, page] = [`Author+${1 + random(AUTHORS)}`, 1 + random(5), 1 + random(2)];
  const filters = Object.entries<string | number>(
    list === 'to-one' ? { 'author.name': author } : list === 'to-many' ? { ...shelf, 'reviews.stars': stars } : shelf,
  );
  const where = (key: (field: string) => string) => filters.map(([field, value]) => `${key(field)}=${value}`).join('&');
  const include = { counted: '', uncounted: '', 'to-one': '&include=author', 'to-many': '&include=reviews' }[list];

  switch (contender) {
    case 'ours':
    case 'prepared':
      return `/${list === 'uncounted' ? list : 'books'}?${where(String)}&order_by=-price&page=${page}${include}`;
    case 'paginate':
      return `/${list}?${where((field) => `filter.${field}`)}&sortBy=price:DESC&sortBy=id:DESC&page=${page}`;
    case 'kavo':
      return `/books?${where((field) => `filter[${field}][eq]`)}&sort=-price,-id&offset=${(page - 1) * PAGE}${include}`;
    default:
      return `/${list}?${where((field) => field.replace('.name', '').replace('reviews.', ''))}&page=${page}`;
  }
}

/** Not every contender promises an order for the children, and Prisma drops a decimal's last zeros. */
function comparable({ price, reviews, ...rest }: Book) {
  return { ...rest, price: Number(price), reviews: reviews?.toSorted((a, b) => a.id - b.id) };
}

function listWork(list: List, contenders: Pick<Work, 'rivals' | 'onRequest'>, suffix = ''): Work {
  return {
    ...contenders,
    title: titles[list] + suffix,
    requests: TURN,
    results: ({ name, server }) =>
      Promise.all(
        fixedSerials(25).map(async (serial) => {
          const body = await server.json<Body>({ path: pathOf(name, list, serial) });
          const rows = body.data ?? body.items ?? [];
          assert.equal(rows.length, PAGE, `${name} gave a short page`);
          const total = body.pagination?.total ?? body.meta?.totalItems ?? body.total;
          return { rows: rows.map(comparable), total: list === 'uncounted' ? undefined : total };
        }),
      ),
    turn: ({ name, server }) => server.load(newSerials(TURN).map((serial) => pathOf(name, list, serial))),
  };
}

const peers = { rivals: { paginate: 'nestjs-paginate', kavo: 'Kavo' }, onRequest: ['builder', 'floor'] } as const;

export const lists: Group = {
  apps: { ours: 'ours', paginate: 'paginate', kavo: 'kavo', builder: 'builder', floor: 'floor' },
  works: {
    list: listWork('counted', peers),
    'to-one': listWork('to-one', peers),
    'to-many': listWork('to-many', peers),
    // Kavo has one setting of the count for each entity.
    uncounted: listWork('uncounted', { ...peers, rivals: { paginate: peers.rivals.paginate } }),
  },
};

const throughPrisma = (list: List) =>
  listWork(list, { rivals: { prisma: '`findMany` and `count`' }, onRequest: ['prepared'] }, ', through Prisma');

export const prismaLists: Group = {
  apps: { ours: '../../prisma/dist/prisma/ours', prisma: '../../prisma/dist/prisma/find-many' },
  setUp: installPrisma,
  works: {
    'prisma-list': throughPrisma('counted'),
    'prisma-to-one': throughPrisma('to-one'),
    'prisma-to-many': throughPrisma('to-many'),
  },
};
