import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { DataSource } from 'typeorm';
import { LedgerDto, PetDto, ShelterDto } from '../sources/conformance/shelter/dtos';
import { entitiesFor, useShelter, writableSqlSources } from '../sources/conformance/shelter/sources';
import { tcpProxy } from '../rate-limit/tcp-proxy';
import { engines, useDatabase } from '../support/databases';
import { faults, resource, useApps } from './fixtures';

const start = useApps('express');

describe.each(writableSqlSources)('a resource over %s (%s)', (kind, engine) => {
  const { source } = useShelter(kind, engine);

  it('never changes the row whose id a POST has', async () => {
    const { send, get } = await start([resource(PetDto, source()), resource(LedgerDto, source('ledger'))]);
    const leo = (await send('POST', '/pets', { name: 'Leo' })).body.data;
    expect((await send('POST', '/pets', { id: leo.id, name: 'Max' })).body.data.id).not.toBe(leo.id);
    expect((await get(`/pets/${leo.id}`)).body.data).toEqual(leo);
    await send('POST', '/ledgers', { serial: '1', text: 'old' });
    expect(faults(await send('POST', '/ledgers', { serial: '1', text: 'new' }))).toEqual([409, 'serial']);
  });

  it('answers broken constraints with no SQL or driver text', async () => {
    const { send } = await start(resource(PetDto, source()));
    await send('POST', '/pets', { name: 'Leo' });
    expect((await send('POST', '/pets', { name: 'Leo' })).body).toEqual({
      status: 'error',
      message: 'name is already taken',
      errors: [{ property: 'name', code: 'already_taken', message: 'name is already taken' }],
    });
    expect((await send('POST', '/pets', { name: 'Max', shelter_id: 9 })).body.errors).toEqual([
      { property: 'shelter_id', code: 'invalid_reference', message: 'shelter_id refers to a row that does not exist' },
    ]);
    expect((await send('POST', '/pets', { name: 'Max', shelter_id: 2 ** 40 })).status).toBe(422);
  });

  it('stores a body of every type', async () => {
    const { send } = await start(resource(PetDto, source(), { replace: {} }));
    const body = {
      name: 'Leo',
      fed_at: '2026-01-01T00:00:00.000Z',
      home: { city: 'Oslo' },
      treats: [{ name: 'Bone', on: '2026-01-01' }],
      photo: 'AP8Q',
      chip: '1',
    };
    const { data } = (await send('POST', '/pets', body)).body;
    expect(data).toMatchObject(body);
    expect((await send('PUT', `/pets/${data.id}`, data)).body.data).toEqual({ ...data, home: body.home });
  });

  it('keeps exactly the acknowledged rows of 200 parallel POSTs', async () => {
    const { send, get } = await start(resource(PetDto, source(), { maxLimit: 200 }));
    // InnoDB can deadlock on the gaps of a unique index. The loser is told so by a 503, and a client sends it again.
    const post = async (body, tries = 5) => {
      const answer = await send('POST', '/pets', body);
      return answer.status === 503 && engine === 'mariadb' && tries > 1 ? post(body, tries - 1) : answer;
    };
    // A tenth clash with a twin, and a tenth break a foreign key.
    const answers = await Promise.all(
      Array.from({ length: 200 }, (_, at) =>
        post({ name: `Pet ${at % 10 === 1 ? at - 1 : at}`, shelter_id: at % 10 === 4 ? 9 : 1 }),
      ),
    );
    const having = (status: number) => answers.filter((answer) => answer.status === status);
    expect([201, 409, 422].map((status) => having(status).length)).toEqual([160, 20, 20]);
    const acknowledged = having(201).map(({ body }) => body.data);
    expect((await get('/pets?limit=200')).body.data).toEqual(acknowledged.sort((a, b) => a.id - b.id));
  }, 60_000);

  it('lets one of two concurrent PATCHes with one If-Match win', async () => {
    const { send } = await start(resource(PetDto, source()));
    const { headers } = await send('POST', '/pets', { name: 'Leo' });
    const patch = (name: string) =>
      send('PATCH', headers.get('location')!, { name }, { 'if-match': headers.get('etag')! });
    expect((await Promise.all([patch('A'), patch('B')])).map(({ status }) => status).sort()).toEqual([200, 412]);
  });
});

describe.each(engines)('a resource over TypeORM (%s)', (engine) => {
  const database = useDatabase(engine, { entities: entitiesFor(engine) });

  it('takes an id from the client when the entity does not generate it', async () => {
    const { send } = await start(resource(ShelterDto, fromTypeOrm(database.dataSource.getRepository('shelter'))));
    expect((await send('POST', '/shelters', { id: 7, region: 'west' })).body.data).toEqual({ id: 7, region: 'west' });
    expect(faults(await send('POST', '/shelters', { region: 'west' }))).toEqual([422, 'id']);
  });

  it('reads through a query builder, and refuses to write through one', async () => {
    const repository = database.dataSource.getRepository('ledger');
    await repository.insert([
      { serial: '1', text: 'shown' },
      { serial: '2', text: 'other' },
    ]);
    const source = fromTypeOrm(repository.createQueryBuilder('own').where("own.text = 'shown'"));
    await expect(start(resource(LedgerDto, source))).rejects.toThrow('its source only reads, as a query builder');
    const { get } = await start(resource(LedgerDto, source, { operations: ['list', 'view'] }));
    expect([(await get('/ledgers/1')).status, (await get('/ledgers/2')).status]).toEqual([200, 404]);
  });

  if (engine === 'sqlite') return;
  it('answers 503 while the database drops its connections, and then recovers', async () => {
    const url = new URL(database.url!);
    url.port ||= engine === 'postgres' ? '5432' : '3306';
    const proxy = await tcpProxy(url);
    const dataSource = await new DataSource({
      type: engine,
      url: proxy.url,
      entities: entitiesFor(engine),
    }).initialize();
    try {
      const { send, get } = await start(resource(PetDto, fromTypeOrm(dataSource.getRepository('pet'))));
      const path = (await send('POST', '/pets', { name: 'Leo' })).headers.get('location')!;
      dataSource.subscribers.push({
        afterInsert: () => proxy.stop().then(() => new Promise((resolve) => setTimeout(resolve, 50))),
      });
      const answers = [await send('POST', '/pets', { name: 'Cut off' })];
      dataSource.subscribers.length = 0;
      answers.push(
        await get('/pets'),
        await get(path),
        await send('PATCH', path, { legs: 3 }),
        await send('DELETE', path),
      );
      for (const { status, body } of answers)
        expect([status, body]).toEqual([503, { status: 'error', message: 'The database is unavailable' }]);

      await proxy.start();
      expect((await send('POST', '/pets', { name: 'Max' })).status).toBe(201);
      expect((await get('/pets')).body.data.map(({ name }) => name)).toEqual(['Leo', 'Max']);
    } finally {
      await dataSource.destroy();
      await proxy.stop();
    }
  });
});
