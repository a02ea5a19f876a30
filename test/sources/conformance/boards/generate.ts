import { ApiProperty, IntersectionType, OmitType, PickType } from '@nestjs/swagger';
import { Exclude } from 'class-transformer';
import { ApiField, ApiFilter, ApiRelation, RowScope, Searchable, Sortable } from 'nestjs-apivalk';
import { times, type Random } from '../../../support/random';
import type { Table, Tables } from './sources';

export const claims = { tenant: 'acme' };

/** Each scope, and what it means. */
const scopes = {
  value: [({ tenant }) => ({ tenant }), (row) => row.tenant === 'acme'],
  list: [({ tenant }) => ({ tenant: [tenant], level: [0, 1] }), (row) => row.tenant === 'acme' && row.level < 2],
  where: [
    ({ tenant }) =>
      RowScope.where({ tenant: { eq: tenant }, or: [{ level: { lt: 1 } }, { name: { starts_with: 'a' } }] }),
    (row) => row.tenant === 'acme' && (row.level < 1 || row.name.startsWith('a')),
  ],
  parent: [
    ({ tenant }) => ({ tenant, 'board.tenant': tenant }),
    (row, { board }) =>
      row.tenant === 'acme' && board.some(({ pk, tenant, gone }) => pk === row.boardPk && tenant === 'acme' && !gone),
  ],
};

const secrets = {
  hidden: [ApiField({ type: 'string', hidden: true })],
  writeOnly: [ApiField({ type: 'string', writeOnly: true, optional: true })],
  excluded: [ApiField({ type: 'string', optional: true }), Exclude()],
  createOnly: [ApiField({ type: 'string', optional: true, modes: ['create'] })],
  guarded: [
    ApiField({ type: 'string', optional: true, authorize: { permissions: ['editor'] } }),
    ApiFilter(),
    Sortable(),
    Searchable(),
  ],
};

const tables = ['board', 'card', 'label'] as const;
const relations = {
  board: { cards: ['card'] },
  card: { board: 'board', labels: ['label'] },
  label: { cards: ['card'] },
};

export function generateShape({ pick }: Random) {
  return {
    id: pick('pk', 'slug'),
    secret: pick(...Object.keys(secrets)),
    derived: pick('subclass', 'pick', 'omit', 'intersection'),
    strategy: pick('page', 'cursor'),
    childLimit: pick(undefined, 2),
    scopes: {
      board: pick('value', 'list', 'where'),
      card: pick(...Object.keys(scopes)),
      label: pick('value', 'list', 'where'),
    },
  };
}

export type Shape = ReturnType<typeof generateShape>;

export function dtosOf(shape: Shape): Record<Table, any> {
  const dtos: any = {};
  for (const table of tables) {
    class Scoped {}
    class Whole extends (shape.derived === 'intersection' ? class {} : Scoped) {}
    const properties = {
      pk: [ApiField({ type: 'integer', readOnly: true, id: shape.id === 'pk' }), ApiFilter(), Sortable()],
      slug: [ApiField({ type: 'string', id: shape.id === 'slug' }), ApiFilter()],
      tenant: [ApiField({ type: 'string', hidden: true })],
      level: [ApiField({ type: 'integer' }), ApiFilter(), Sortable()],
      name: [ApiProperty({ type: String }), ApiFilter(), Sortable(), Searchable()],
      secret: secrets[shape.secret],
      related: [ApiField({ count: table === 'card' ? 'labels' : 'cards' }), ApiFilter(), Sortable()],
      ...(table === 'card' && {
        boardPk: [ApiField({ type: 'integer', nullable: true, optional: true }), ApiFilter()],
      }),
    };
    for (const [name, to] of Object.entries(relations[table])) {
      const isMany = Array.isArray(to);
      properties[name] = [
        ApiRelation(() => (isMany ? [dtos[to[0]!]] : dtos[to]), {
          search: true,
          limit: isMany ? shape.childLimit : undefined,
        }),
      ];
    }
    for (const [name, decorators] of Object.entries(properties)) Reflect.decorate(decorators, Whole.prototype, name);
    RowScope(({ identity }) => scopes[shape.scopes[table]][0](identity!.claims))(Scoped);

    const kept: any = Object.keys(properties).filter((name) => name !== 'tenant');
    const base = {
      subclass: () => Whole,
      pick: () => PickType(Whole, kept),
      omit: () => OmitType(Whole, ['tenant'] as never[]),
      intersection: () => IntersectionType(Whole, Scoped),
    }[shape.derived]!();
    dtos[table] = Object.defineProperty(class extends (base as any) {}, 'name', { value: table });
  }
  return dtos;
}

export function isVisible(shape: Shape, all: Tables, table: Table, row): boolean {
  return !row.gone && scopes[shape.scopes[table]][1](row, all);
}

const ROWS = 8;
const names = ['ant', 'ape', 'bee', 'cow'];

function generateRow({ pick, below }: Random, table: Table, pk: number) {
  const tenant = pick('acme', 'acme', 'acme', 'acme', 'ACME', 'acme ', 'other');
  return {
    pk,
    slug: `s${tenant === 'acme' ? pk : 1 + below(ROWS)}`,
    tenant,
    level: pick(0, 0, 1, 2),
    name: pick(...names),
    secret: `secret${below(1000)}`,
    gone: below(8) === 0 ? new Date(0) : null,
    ...(table === 'card' && { boardPk: below(8) === 0 ? null : 1 + below(ROWS) }),
  };
}

/** Two sets of rows that differ only in what the caller may not see. */
export function generateWorlds(random: Random, shape: Shape): [Tables, Tables] {
  const links = () =>
    times(ROWS, (at) =>
      random
        .some(
          times(ROWS, (label) => label + 1),
          3,
        )
        .map((labelPk) => ({ cardPk: at + 1, labelPk })),
    ).flat();
  const first = { link: links() } as Tables;
  for (const table of tables) first[table] = times(ROWS, (at) => generateRow(random, table, at + 1));

  const second = { ...first };
  const visibleIn = (all: Tables) =>
    tables.map((table) => all[table].map((row) => isVisible(shape, all, table, row))).join();
  for (const table of tables) {
    second[table] = [...first[table]];
    first[table].forEach((row, at) => {
      const other = generateRow(random, table, row.pk);
      // A card's scope may look at a board that the caller cannot see.
      const kept = table === 'board' && shape.scopes.card === 'parent' ? { tenant: row.tenant, gone: row.gone } : {};
      second[table][at] = isVisible(shape, first, table, row)
        ? { ...row, secret: other.secret }
        : { ...other, ...kept };
      if (visibleIn(second) !== visibleIn(first))
        second[table][at] = { ...row, name: `${row.name}s`, secret: other.secret };
    });
  }
  const isSeen = ({ cardPk, labelPk }) =>
    isVisible(shape, first, 'card', first.card[cardPk - 1]) &&
    isVisible(shape, first, 'label', first.label[labelPk - 1]);
  second.link = [...first.link.filter(isSeen), ...links().filter((link) => !isSeen(link))];
  return [first, second];
}

export function generateRequest(
  random: Random,
  shape: Shape,
  writes: boolean,
): [method: string, path: string, body?: object] {
  const { pick, some, below } = random;
  const row = () => 1 + below(ROWS + 1);
  const table = pick('board', 'card', 'card', 'label');
  const collection = table === 'card' && below(3) === 0 ? `/boards/${row()}/cards` : `/${table}s`;
  const record = `${collection}/${shape.id === 'pk' ? '' : 's'}${row()}`;

  function relationPath(depth = 1 + below(3), from: string = table): string {
    const [name, to] = pick<any>(...Object.entries(relations[from]));
    return depth === 1 ? name : `${name}.${relationPath(depth - 1, [to].flat()[0])}`;
  }
  const at = () => pick('', `${relationPath(1 + below(2))}.`);
  const test = () =>
    pick(
      `${at()}name eq ${pick(...names)}`,
      `${at()}level lt ${1 + below(2)}`,
      `${at()}slug ne s${row()}`,
      `${relationPath(1)} null ${pick(true, false)}`,
    );
  const include = () => `include=${relationPath()}`;
  const parameters = [
    () => `filter=${test()} ${pick('and', 'or', 'or not')} ${test()}`,
    () => `search=${pick('a', 'ee', 's', 'secret1')}`,
    () => `order_by=${pick('', '-')}${table === 'card' ? pick('', 'board.') : ''}${pick('name', 'level')}`,
    () => `limit=${1 + below(3)}&${pick('', 'page=2')}`,
    () => pick('fields=name,level', 'fields=secret', 'secret=secret1', 'order_by=secret', 'related=1'),
    include,
    include,
  ];
  const body = () => ({ name: pick(...names), level: below(3), ...(table === 'card' && { boardPk: row() }) });

  switch (below(writes && table !== 'label' ? 9 : 5)) {
    case 0:
      return ['GET', `${record}?${pick('', include())}`];
    case 5:
      return ['POST', collection, { ...body(), slug: `new${below(1000)}` }];
    case 6:
    case 7:
      return ['PATCH', record, Object.fromEntries(some(Object.entries(body())))];
    case 8:
      return ['DELETE', record];
    default:
      return [
        'GET',
        `${collection}?${some(parameters, 4)
          .map((make) => make())
          .join('&')}`,
      ];
  }
}
