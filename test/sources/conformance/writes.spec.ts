import { ApiField, ApiRelation, ListQuery, RowScope } from 'nestjs-apivalk';
import { itUnlessSkipped } from '../../support/layers/skipped';
import { LedgerDto, PetDto, PostDto, ShelterDto, TokenDto } from './shelter/dtos';
import { as, refusal, useShelter, writableSources, writableSqlSources } from './shelter/sources';

const pets = as(PetDto);

describe.each(writableSources)('writes on %s (%s)', (kind, engine) => {
  const { source } = useShelter(kind, engine);
  const add = async (input: object, query = pets) => (await source().create(query, input)).data;
  const all = async (query = pets, table: any = 'pet') => (await source(table).list(query)).data;

  describe('create', () => {
    it('gives each row a new id, and answers with what is stored', async () => {
      const [leo, max] = [await add({ name: 'Leo' }), await add({ name: 'Maxi' })];
      expect(max.id).toBeGreaterThan(leo.id);
      expect(max).toMatchObject({ name: 'Maxi', letters: 4, price: null });
      expect(await all()).toEqual([leo, max]);
    });

    it('makes up a UUID, even for a row with no other value', async () => {
      const { data } = await source('token').create(as(TokenDto), {});
      expect(data.code).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
      expect(await all(as(TokenDto), 'token')).toEqual([data]);
    });

    it('never overwrites the row whose id it is given', async () => {
      const write = (text: string) => source('ledger').create(as(LedgerDto), { serial: '5', text });
      await write('first');
      expect(await refusal(write('second'))).toEqual([409, 'serial']);
      expect(await all(as(LedgerDto), 'ledger')).toEqual([{ serial: '5', text: 'first' }]);
    });

    it.each(['', '.', '..'])('refuses the id "%s", which no URL could reach', async (slug) => {
      const post = { slug, shelter_id: 1, text: '' };
      expect(await refusal(source('post').create(as(PostDto), post))).toEqual([422, 'slug']);
    });

    it('reports a property that is no field, rather than lose it', async () => {
      await expect(add({ name: 'Leo', nmae: 'x' })).rejects.toThrow(
        'PetDto.nmae: a write was given it, but it is no field',
      );
    });
  });

  describe('update', () => {
    it('changes what is given, clears what is null and keeps the rest', async () => {
      const leo = await add({ name: 'Leo', price: '1.50', weight: 2.5 });
      const max = await add({ name: 'Max', price: '3.00' });
      const { data } = await source().update(pets, leo.id, { name: 'Leon', price: null, id: max.id });
      expect(data).toEqual({ ...leo, name: 'Leon', letters: 4, price: null });
      expect(await all()).toEqual([data, max]);
    });

    it('leaves a row and its version alone when nothing is given', async () => {
      const created = await source().create(pets, { name: 'Leo' });
      expect(await source().update(pets, created.data.id, {})).toEqual(created);
    });

    it('tells apart two ids that are the same double', async () => {
      const query = as(LedgerDto);
      for (const serial of ['9007199254740992', '9007199254740993'])
        await source('ledger').create(query, { serial, text: 'old' });
      await source('ledger').update(query, '9007199254740993', { text: 'new' });
      expect((await all(query, 'ledger')).map(({ text }) => text)).toEqual(['old', 'new']);
      await source('ledger').delete(query, '9007199254740993');
      expect(await all(query, 'ledger')).toEqual([{ serial: '9007199254740992', text: 'old' }]);
    });

    it('keeps the other keys of a JSON column', async () => {
      const { id } = await add({ name: 'Leo', colour: 'red', size: 3 });
      expect((await source().update(pets, id, { colour: 'tan' })).data).toMatchObject({ colour: 'tan', size: 3 });
    });

    it('replaces a nested object, apart from what clients cannot send', async () => {
      const { id } = await add({ name: 'Leo', home: { city: 'Oslo', zip: '0150', checked_by: 'bo' } });
      await source().update(pets, id, { home: { city: 'Bergen' } });
      const [row] = await all(pets.where({ home: { checked_by: 'bo' } }));
      expect(row.home).toEqual({ city: 'Bergen' });
      expect((await source().update(pets, id, { home: null })).data.home).toBeNull();
    });

    it('writes a write-only field without giving it back, or letting the version show it', async () => {
      const created = await source().create(pets, { name: 'Leo', pin: '1234' });
      expect(await source().update(pets, created.data.id, { pin: '9999' })).toEqual(created);
      expect(created.data).not.toHaveProperty('pin');
      expect(await all(pets.where({ pin: '9999' }))).toHaveLength(1);
    });
  });

  it.each([404, 2 ** 40])('answers 404 for the missing id %d', async (id) => {
    expect(await refusal(source().update(pets, id, { name: 'x' }))).toEqual([404]);
    expect(await refusal(source().delete(pets, id))).toEqual([404]);
  });

  it.each([undefined, null, {}, [1], 'abc'])('writes to no row when the id is %p', async (id) => {
    await add({ name: 'Leo' });
    expect(await refusal(source().delete(pets, id))).toEqual([422, 'id']);
    expect(await all()).toHaveLength(1);
  });

  it('deletes one row, and answers with it', async () => {
    const [leo, max] = [await add({ name: 'Leo' }), await add({ name: 'Max' })];
    expect((await source().delete(pets, max.id)).data).toEqual(max);
    expect(await all()).toEqual([leo]);
    expect((await add({ name: 'Max' })).id).toBeGreaterThan(max.id);
  });

  it('hides a softly deleted row until it is restored', async () => {
    const [posts, query] = [source('post'), as(PostDto)];
    const { data } = await posts.create(query, { slug: 'a', shelter_id: 1, text: 'A' });
    expect(await refusal(posts.restore(query, 'a'))).toEqual([404]);
    await posts.delete(query, 'a');
    expect((await posts.list(query)).total).toBe(0);
    expect((await posts.list(query.withDeleted('only'))).data).toEqual([data]);
    expect(await refusal(posts.update(query, 'a', { text: 'B' }))).toEqual([404]);
    expect(await refusal(posts.delete(query, 'a'))).toEqual([404]);
    expect(await refusal(posts.create(query, data))).toContain(409);
    expect(await refusal(posts.restore(as(PostDto, { shelter: 2 }), 'a'))).toEqual([404]);
    expect((await posts.restore(query, 'a')).data).toEqual(data);
    expect((await posts.list(query)).data).toEqual([data]);
    expect((await posts.list(query.withDeleted('only'))).data).toEqual([]);
  });

  describe('constraints', () => {
    it('answers a taken value with a 409 that names its field', async () => {
      await add({ name: "L' for key 'x" });
      const { id } = await add({ name: 'Max' });
      expect(await refusal(add({ name: "L' for key 'x" }))).toEqual([409, 'name']);
      expect(await refusal(source().update(pets, id, { name: "L' for key 'x" }))).toEqual([409, 'name']);
    });

    it('answers a missing related row with a 422 that names its field', async () => {
      expect(await refusal(add({ name: 'Leo', shelter_id: 1, vet_id: 9 }))).toEqual([422, 'vet_id']);
      const { id } = await add({ name: 'Leo', shelter_id: 1 });
      expect(await refusal(source().update(pets, id, { shelter_id: 9 }))).toEqual([422, 'shelter_id']);
      const { data } = await source().update(as(PetDto, {}, 'include=shelter'), id, { shelter_id: 3 });
      expect(data.shelter).toEqual({ id: 3, region: 'south' });
    });
  });

  describe('row scopes', () => {
    const ann = as(PetDto, { keeper: 'ann' });

    it('fills in the fixed values', async () => {
      expect(await add({ name: 'Leo' }, ann)).toMatchObject({ keeper: 'ann' });
    });

    it('lets a caller choose among several values, and no others', async () => {
      const either = as(PetDto, { keeper: ['ann', 'bo'] });
      expect(await add({ name: 'Leo', keeper: 'bo' }, either)).toMatchObject({ keeper: 'bo' });
      expect(await refusal(add({ name: 'Max', keeper: 'cy' }, either))).toEqual([422, 'keeper']);
      expect(await refusal(add({ name: 'Max' }, either))).toEqual([403]);
      expect(await all()).toHaveLength(1);
    });

    it("treats another's row as missing", async () => {
      const leo = await add({ name: 'Leo', keeper: 'bo' });
      expect(await refusal(source().update(ann, leo.id, { keeper: 'cy' }, { versions: [] }))).toEqual([404]);
      expect(await refusal(source().delete(ann, leo.id))).toEqual([404]);
      expect(await all()).toEqual([leo]);
    });

    it.each(['bo', null])('does not let a row move to %p', async (keeper) => {
      const leo = await add({ name: 'Leo' }, ann);
      expect(await refusal(source().update(ann, leo.id, { keeper }))).toEqual([422, 'keeper']);
      expect(await all()).toEqual([leo]);
    });

    it('rolls back a write that leaves a scope which goes through a relation', async () => {
      @RowScope(() => RowScope.where({ shelter: { region: 'north' } }))
      class NorthernDto extends PetDto {}
      const north = as(NorthernDto);
      const leo = await add({ name: 'Leo', shelter_id: 1 }, north);
      const max = await add({ name: 'Max', shelter_id: 3 });
      expect(await refusal(add({ name: 'Bo', shelter_id: 3 }, north))).toEqual([403]);
      expect(await refusal(source().update(north, leo.id, { name: 'Moved', shelter_id: 3 }))).toEqual([403]);
      expect(await refusal(source().delete(north, max.id))).toEqual([404]);
      expect(await all()).toEqual([leo, max]);
      await source().update(north, leo.id, { shelter_id: 2 });
      await source().delete(north, leo.id);
      expect(await all()).toEqual([max]);
    });

    it('answers for a related row out of scope exactly as for a missing one', async () => {
      const north = as(PetDto, { region: 'north' });
      const fault = (vet_id: number) =>
        add({ name: 'Leo', shelter_id: 1, vet_id }, north).catch(({ status, issues }) => [status, issues]);
      expect(await fault(3)).toEqual([
        422,
        [expect.objectContaining({ property: 'vet_id', code: 'invalid_reference' })],
      ]);
      expect(await fault(3)).toEqual(await fault(9));
      const leo = await add({ name: 'Leo', shelter_id: 1 }, north);
      expect(await refusal(source().update(north, leo.id, { shelter_id: 3 }))).toEqual([422, 'shelter_id']);
      expect(await all()).toEqual([leo]);
    });

    it('accepts a reference out of scope that the row already has', async () => {
      const { id } = await add({ name: 'Leo', shelter_id: 3 });
      const { data } = await source().update(as(PetDto, { region: 'north' }), id, { name: 'Leon', shelter_id: 3 });
      expect(data).toMatchObject({ name: 'Leon', shelter_id: 3 });
    });

    it("writes only the caller's row when others have the same slug", async () => {
      const posts = source('post');
      const of = (shelter: number) => as(PostDto, { shelter });
      for (const shelter of [1, 2, 3]) await posts.create(of(shelter), { slug: 'hi', text: 'old' });
      await posts.update(of(2), 'hi', { text: 'new' });
      await posts.delete(of(3), 'hi');
      const texts = (await all(as(PostDto), 'post')).map(({ shelter_id, text }) => `${shelter_id} ${text}`);
      expect(texts.sort()).toEqual(['1 old', '2 new']);
      expect(await refusal(posts.update(as(PostDto), 'hi', { text: 'both' }))).toEqual([409]);
    });

    it('needs a context, or an opt-out by name', async () => {
      await expect(add({ name: 'Leo' }, ListQuery.for(PetDto))).rejects.toThrow('this query has no context');
      expect(await add({ name: 'Leo', shelter_id: 3 }, ListQuery.for(PetDto).unscoped())).toMatchObject({
        name: 'Leo',
      });
    });
  });

  it('takes an id of several fields as an object', async () => {
    class KeyedDto {
      @ApiField({ id: true, from: 'shelterId', type: 'integer' }) shelter_id!: number;
      @ApiField({ id: true }) slug!: string;
      @ApiField() text!: string;
      @ApiRelation(() => ShelterDto) shelter?: ShelterDto;
    }
    const [posts, query] = [source('post'), as(KeyedDto)];
    for (const shelter_id of [1, 2]) await posts.create(query, { shelter_id, slug: 'a', text: 'old' });
    await posts.update(query, { shelter_id: 2, slug: 'a' }, { text: 'new' });
    expect((await all(query, 'post')).map(({ text }) => text)).toEqual(['old', 'new']);
    expect(await refusal(posts.delete(query, { slug: 'a' }))).toEqual([422, 'shelter_id']);
  });

  describe('transactions', () => {
    it('refuses a stale version', async () => {
      const { data, version } = await source().create(pets, { name: 'Leo' });
      const changed = await source().update(pets, data.id, { name: 'Leon' }, { versions: ['other', version] });
      expect(await refusal(source().update(pets, data.id, { name: 'x' }, { versions: [version] }))).toEqual([412]);
      expect(await refusal(source().delete(pets, data.id, { versions: [version] }))).toEqual([412]);
      expect(await refusal(source().delete(pets, data.id, { versions: [changed.version] }))).toEqual(['accepted']);
    });

    it('lets one of many concurrent writes with one version win', async () => {
      const { data, version } = await source().create(pets, { name: 'Leo' });
      const names = Array.from({ length: 20 }, (_, at) => `Name ${at}`);
      const outcomes = await Promise.all(
        names.map((name) => refusal(source().update(pets, data.id, { name }, { versions: [version] }))),
      );
      expect(outcomes.flat().sort()).toEqual([...Array(19).fill(412), 'accepted']);
      expect((await all())[0].name).toBe(names[outcomes.flat().indexOf('accepted')]);
    });

    it('keeps exactly the acknowledged rows of 200 parallel writes', async () => {
      const north = as(PetDto, { region: 'north' });
      // Some clash with a twin, some break a foreign key, and some are rolled back after their INSERT.
      const inputs = Array.from({ length: 200 }, (_, at) => ({
        name: `Pet ${at % 10 === 1 ? at - 1 : at}`,
        shelter_id: at % 10 === 4 ? 9 : at % 10 === 7 ? 3 : 1,
      }));
      // InnoDB can deadlock on the gaps of a unique index. The loser is told so by a 503, and a client sends it again.
      const send = (input) =>
        add(input, north).catch((error) =>
          error.status === 503 && error.cause.errno === 1213 ? send(input) : (error.status ?? error),
        );
      const outcomes = await Promise.all(inputs.map(send));
      const acknowledged = outcomes.filter((outcome) => outcome.name).sort((a, b) => a.id - b.id);
      expect(outcomes.filter((outcome) => !outcome.name).sort()).toEqual([
        ...Array(20).fill(409),
        ...Array(40).fill(422),
      ]);
      expect(await all(as(PetDto, {}, 'limit=500'))).toEqual(acknowledged);
    });

    it('commits all the writes of a transaction, or none', async () => {
      const both = (second: string) =>
        source().transaction(async (bound) => {
          const { data } = await bound.create(pets, { name: 'Leo' });
          await bound.update(pets, data.id, { name: 'Leon' });
          await bound.create(pets, { name: second });
        });
      expect(await refusal(both('Leon'))).toEqual([409, 'name']);
      expect(await all()).toEqual([]);
      await both('Max');
      expect((await all()).map(({ name }) => name)).toEqual(['Leon', 'Max']);
    });

    it('undoes only the failed write when a transaction catches its error', async () => {
      await source().transaction(async (bound) => {
        await bound.create(pets, { name: 'Leo' });
        expect(await refusal(bound.create(pets, { name: 'Leo' }))).toEqual([409, 'name']);
        expect(await refusal(bound.create(as(PetDto, { region: 'north' }), { name: 'Bo', shelter_id: 3 }))).toEqual([
          422,
          'shelter_id',
        ]);
        await bound.create(pets, { name: 'Max' });
      });
      expect((await all()).map(({ name }) => name)).toEqual(['Leo', 'Max']);
    });

    it('keeps parallel writes of one transaction apart', async () => {
      const north = as(PetDto, { region: 'north' });
      const outcomes = await source().transaction((bound) =>
        Promise.all(
          [3, 1, 3, 2].map((shelter_id, at) => refusal(bound.create(north, { name: `Pet ${at}`, shelter_id }))),
        ),
      );
      expect(outcomes.map(([status]) => status)).toEqual([422, 'accepted', 422, 'accepted']);
      expect((await all()).map(({ name }) => name)).toEqual(['Pet 1', 'Pet 3']);
    });

    it('does not wait for itself when work in a transaction uses the plain source', async () => {
      await source().transaction(async () => {
        await Promise.all([add({ name: 'Leo' }), add({ name: 'Max' }), all()]);
      });
      expect(await all()).toHaveLength(2);
    });

    it('shows no uncommitted row to others', async () => {
      let written!: () => void;
      const seen = new Promise<void>((resolve) => (written = resolve)).then(() => all());
      const failed = source().transaction(async (bound) => {
        await bound.create(pets, { name: 'Leo' });
        written();
        await new Promise((resolve) => setTimeout(resolve, 30));
        throw new Error('changed my mind');
      });
      await expect(failed).rejects.toThrow('changed my mind');
      expect(await seen).toEqual([]);
    });
  });
});

describe.each(writableSqlSources)('the columns of %s (%s)', (kind, engine) => {
  const { source, dataSource } = useShelter(kind, engine);

  it("applies a column's default", async () => {
    expect((await source().create(pets, { name: 'Leo' })).data.legs).toBe(4);
  });

  for (const [field, value] of [
    ['name', 'x'.repeat(21)],
    ['legs', 40_000],
    ['legs', null],
    ['price', '100000000'],
    ['price', '1.005'],
  ] as const)
    itUnlessSkipped(kind, engine, `answers 422 for ${field} as ${JSON.stringify(value)}`, async () => {
      expect(await refusal(source().create(pets, { name: 'Leo', [field]: value }))).toEqual([422, field]);
      const { data } = await source().create(pets, { name: '🦁'.repeat(20), price: '99999999.99', legs: -32768 });
      expect(await refusal(source().update(pets, data.id, { [field]: value }))).toEqual([422, field]);
    });

  it('answers 422 for an integer beyond 64 bits', async () => {
    const named = kind === 'sql' && engine === 'postgres' ? 'body' : 'chip';
    expect(await refusal(source().create(pets, { name: 'Leo', chip: '9223372036854775808' }))).toEqual([422, named]);
  });

  it('names each field of a taken combination', async () => {
    const create = () => source('post').create(as(PostDto), { slug: 'a', shelter_id: 1, text: '' });
    await create();
    expect(await refusal(create())).toEqual([409, 'slug', 'shelter_id']);
  });

  it('does not name a hidden field', async () => {
    class NamelessDto extends PetDto {
      @ApiField({ hidden: true }) declare name: string;
    }
    const create = () => source().create(as(NamelessDto), { name: 'Leo' });
    await create();
    await expect(create()).rejects.toMatchObject({
      status: 409,
      message: 'A unique value is already taken',
      issues: [],
    });
  });

  it('answers 409 for deleting a row that others refer to', async () => {
    await source().create(pets, { name: 'Leo', shelter_id: 1 });
    expect(await refusal(source('shelter').delete(as(ShelterDto), 1))).toEqual([409]);
  });

  it('answers 422 for a CHECK constraint', async () => {
    const [add, drop] =
      engine === 'sqlite'
        ? ['ADD COLUMN guard int CHECK (legs < 9)', 'DROP COLUMN guard']
        : ['ADD CONSTRAINT guard CHECK (legs < 9)', 'DROP CONSTRAINT guard'];
    await dataSource().query(`ALTER TABLE pet ${add}`);
    const outcome = await refusal(source().create(pets, { name: 'Leo', legs: 9 }));
    await dataSource().query(`ALTER TABLE pet ${drop}`);
    expect(outcome).toEqual([422, 'body']);
  });

  it('does not blame the client for a required column that the DTO lacks', async () => {
    class BareDto {
      @ApiField({ type: 'integer' }) id!: number;
    }
    const error = await source()
      .create(as(BareDto), {})
      .catch((thrown) => thrown);
    expect([error.status, error.message]).toEqual([undefined, expect.stringContaining('name')]);
  });
});
