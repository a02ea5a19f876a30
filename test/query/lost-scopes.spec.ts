import { Controller, Get } from '@nestjs/common';
import { ApiProperty, IntersectionType, OmitType, PartialType, PickType } from '@nestjs/swagger';
import {
  ApiField,
  ApiRelation,
  fromArray,
  List,
  ListQuery,
  Page,
  Resource,
  ResourceController,
  Returns,
  RowScope,
  sql,
} from 'nestjs-apivalk';
import { resource, useApps } from '../resource/fixtures';
import { as, refusal } from '../sources/conformance/shelter/sources';

class NoteDto {
  @ApiField() id!: number;
  @ApiField({ type: 'string', hidden: true, nullable: true }) team!: string | null;
}

const notes = fromArray([null, '', 'red'].map((team, at) => ({ id: at + 1, team })));
const idsOf = async (dto, claims) => (await notes.list<any>(as(dto, claims))).data.map(({ id }) => id);
const start = useApps('express');

function scoped(scope: (claims: any) => any) {
  @RowScope(({ identity }) => scope(identity?.claims ?? {}))
  class ScopedDto extends NoteDto {}
  return ScopedDto;
}

describe('a mapped type keeps the row scope', () => {
  class Documented extends scoped(({ team }) => ({ team })) {
    @ApiProperty() title!: string;
  }
  @RowScope(({ identity }) => ({ team: identity?.claims['team'] }))
  class NoFields {}
  class Empty extends PickType(Documented, []) {}

  it.each([
    ['of a property with only @ApiProperty', PickType(Documented, ['title'])],
    ['of no property', Empty],
    ['of a class without fields', IntersectionType(NoteDto, NoFields)],
    ['along a chain', PartialType(OmitType(PickType(IntersectionType(Empty, NoteDto), ['id']), []))],
  ])('%s', async (_name, base) => {
    class Derived extends (base as any) {
      @ApiField() id!: number;
    }
    expect(await idsOf(Derived, { team: 'red' })).toEqual([3]);
  });
});

describe('a claim that is null or empty inside RowScope.where', () => {
  it.each([
    ({ team }) => ({ team }),
    ({ team }) => ({ team: { eq: team } }),
    ({ team }) => ({ team: { ne: team } }),
    ({ team }) => ({ team: { starts_with: team } }),
    ({ team }) => ({ or: [{ id: 3 }, { not: { team: { in: [team] } } }] }),
    ({ team }) => sql`team = ${team}`.inMemory(() => true),
  ])('refuses the request (%#)', async (where) => {
    for (const team of [null, ''])
      expect(
        await refusal(
          idsOf(
            scoped((claims) => RowScope.where(where(claims))),
            Object.freeze({ team }),
          ),
        ),
      ).toEqual([403]);
  });

  it("is told from the scope's own null", async () => {
    const dto = scoped(({ team }) => RowScope.where({ or: [{ team: null }, { team: { eq: team, ne: '' } }] }));
    expect(await idsOf(dto, { team: 'red', other: null })).toEqual([1, 3]);
  });
});

describe('a handler that fetches its own rows', () => {
  class TaskDto extends NoteDto {
    @ApiField() due!: Date;
    @ApiRelation(() => NoteDto) note?: NoteDto;
  }
  const shown = (where) =>
    [...ListQuery.for(TaskDto).where(where).filters].map(({ name, ...filter }) => Object.values(filter));

  it.each([
    [
      { id: 1, team: { nin: ['a', 'b'] } },
      [
        ['id', 'eq', 1, false],
        ['team', 'in', ['a', 'b'], true],
      ],
    ],
    [
      { team: null, note: { id: { gt: 2 } } },
      [
        ['team', 'null', true, false],
        ['note.id', 'gt', 2, false],
      ],
    ],
    [
      { not: { or: [{ team: { contains: 'x' } }, { due: { lt: new Date(5) } }] } },
      [
        ['team', 'contains', 'x', true],
        ['due', 'lt', new Date(5), true],
      ],
    ],
  ])('is shown what where() has added (%#)', (where, filters) => {
    expect(shown(where)).toEqual(filters);
  });

  it.each([{ or: [{ id: 1 }, { id: 2 }] }, { or: [] }, { note: { null: false } }, sql`1 = 0`])(
    'is refused what cannot be shown (%#)',
    (where) => {
      expect(() => Page.of(ListQuery.for(TaskDto).where(where), [])).toThrow(
        'query.filters cannot show a condition that where()',
      );
    },
  );

  it('is refused a scope of several values on an array', () => {
    @RowScope(() => ({ teams: ['a', 'b'] }))
    class SharedDto extends NoteDto {
      @ApiField({ type: ['string'] }) teams!: string[];
    }
    expect(() => Page.of(as(SharedDto), [])).toThrow('query.filters cannot show its @RowScope');
  });

  const Unshowable = scoped(() => RowScope.where({ or: [{ id: 1 }, { id: 3 }] }));

  it('neither sends nor writes rows that it found by incomplete filters', async () => {
    const deleted = [];
    @Resource(Unshowable, { path: 'own', operations: ['view', 'delete'] })
    class OwnController extends ResourceController<any> {
      override async view(id, { query }) {
        return { id, filters: [...query.filters] };
      }
      override async delete(id, { query }) {
        deleted.push([id, ...query.filters]);
      }
    }
    const { send } = await start(OwnController);
    expect([(await send('GET', '/own/2')).status, (await send('DELETE', '/own/2')).status, deleted]).toEqual([
      500,
      500,
      [],
    ]);
  });

  it('may look at incomplete filters if a source then runs the query', async () => {
    @Controller()
    class PeekingController {
      @Get() list(@List(Unshowable) query) {
        return notes.list(query.filters.has('id') ? query : query.orderBy('-id'));
      }
    }
    expect((await (await start(PeekingController)).get('/')).body.data).toEqual([{ id: 3 }, { id: 1 }]);
  });
});

describe('an ETag', () => {
  class LockerDto {
    @ApiField() id!: number;
    @ApiField({ modes: ['create', 'list'] }) code!: string;
    @ApiField() label!: string;
  }
  class IdDto {
    @ApiField() id!: number;
  }

  it("follows no field that `modes` or the view's @Returns leave out", async () => {
    const locker = { id: 1, code: 'a', label: 'a' };
    @Resource(LockerDto, { path: 'narrow' })
    class NarrowController extends ResourceController<any> {
      constructor() {
        super(fromArray([locker]));
      }
      @Returns(IdDto) override view(id, context) {
        return super.view(id, context);
      }
    }
    const { get } = await start([resource(LockerDto, fromArray([locker])), NarrowController]);
    const tags = async () => [
      (await get('/lockers/1')).headers.get('etag'),
      (await get('/narrow/1')).headers.get('etag'),
    ];
    const before = await tags();
    locker.code = 'b';
    expect(await tags()).toEqual(before);
    locker.label = 'b';
    expect((await tags()).map((tag, at) => tag === before[at])).toEqual([false, true]);
  });
});
