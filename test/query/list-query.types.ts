// Checked by the compiler, not run: each marked line must fail to compile.
import { ApiFilter, fromArray, List, ListQuery, optional, Page, RowScope, sql, type Related } from 'nestjs-apivalk';

declare module 'nestjs-apivalk' {
  interface CustomOperators<Value> {
    about: Value;
  }
}

class VisitDto {
  cost!: number;
}

class ShelterDto {
  city!: string;
}

class AnimalDto {
  id!: number;
  name!: string;
  status!: 'active' | 'adopted';
  chipped!: boolean;
  born!: Date | null;
  traits!: string[];
  shelter?: Related<ShelterDto>;
  visits?: VisitDto[];
}

declare const maybe: string | undefined;
const query = ListQuery.for(AnimalDto);

query.where({ status: 'active', or: [{ name: { contains: 'leo' } }, { visits: { any: { cost: { gt: 5 } } } }] });
query.where({
  name: optional(maybe),
  born: { gte: '2020-01-01', lt: new Date() },
  shelter: { city: { ne: null } },
  chipped: true,
});
query.where({
  traits: { has: 'calm' },
  id: { between: [1, 2], about: 3 },
  not: sql`1 = 1`,
  status: { in: ['active', 'adopted'] },
});
query.orderBy('-born', 'shelter.city').fields('id').include('visits');

// @ts-expect-error no such field
query.where({ nmae: 'x' });
// @ts-expect-error no such field, inside or
query.where({ or: [{ nmae: 'x' }] });
// @ts-expect-error no such field on the relation
query.where({ shelter: { town: 'x' } });
// @ts-expect-error a string for a number
query.where({ id: '1' });
// @ts-expect-error not a member
query.where({ status: 'gone' });
// @ts-expect-error a wrong item
query.where({ id: { in: ['1'] } });
// @ts-expect-error a text operator on a number
query.where({ id: { contains: '1' } });
// @ts-expect-error a range on a boolean
query.where({ chipped: { gt: false } });
// @ts-expect-error a wrong value behind a relation
query.where({ visits: { any: { cost: 'high' } } });
// @ts-expect-error a to-many relation needs a quantifier
query.where({ visits: { cost: 1 } });
// @ts-expect-error optional() keeps the type
query.where({ id: optional(maybe) });
// @ts-expect-error a custom operator's value
query.where({ id: { about: 'x' } });
// @ts-expect-error no such field to sort by
query.orderBy('-nmae');
// @ts-expect-error no such field among the filters
query.filters.get('nmae');
// @ts-expect-error a row of another shape
Page.of(query, [{ id: 'x' }]);
// @ts-expect-error no such field in a named condition
ApiFilter<AnimalDto>({ name: 'x', where: { nmae: 'x' } });
// @ts-expect-error no such field in a scope
RowScope.where<AnimalDto>({ nmae: 'x' });
// @ts-expect-error no such operator
ApiFilter(['equals']);
// @ts-expect-error no such field to sum
List(AnimalDto, { aggregates: { sum: ['fee'] } });

const id = query.filters.get('id');
export const values: readonly number[] = id?.operator === 'in' ? id.value : id?.operator === 'eq' ? [id.value] : [];
// @ts-expect-error the value is a number
export const text: string | undefined = id?.operator === 'eq' ? id.value : undefined;

export async function typedResults(): Promise<[string, number | null, 'active' | 'adopted']> {
  const source = fromArray([]);
  const page: Page<AnimalDto> = await source.list(query);
  const totals = await source.aggregate(query, { sum: ['id'] });
  // @ts-expect-error it was not asked for
  void totals.avg;
  const [group] = await source.aggregate(query, { groupBy: ['status'] });
  return [page.data[0]!.name, totals.sum.id, group!.group.status];
}
