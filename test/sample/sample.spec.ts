import { engines, useDatabase } from '../support/databases';
import { demoKey, runSample, type Sample } from './run-sample';

describe.each(engines)('the sample on %s', (engine) => {
  const database = useDatabase(engine);
  let sample: Sample;

  beforeAll(async () => {
    if (engine === 'mariadb')
      await database.dataSource.query(`ALTER DATABASE ${database.dataSource.driver.database} CHARACTER SET latin1`);
    await database.dataSource.query('CREATE TABLE animals (name varchar(20))');
    await database.dataSource.query("INSERT INTO animals VALUES ('Not ours')");
    sample = await runSample(database.url);
  });
  afterAll(() => sample?.close());

  it("answers the README's request with the same rows on every database", async () => {
    const { status, body } = await sample.get('/animals?species=cat&born_after=2024-01-01&order_by=-born_on&limit=2');
    expect(status).toBe(200);
    expect(body.data).toMatchObject([
      { id: 156, name: 'Ember', species: 'cat', born_on: '2025-08-29', fee: '90.00' },
      { id: 1410, name: 'Bubbles', species: 'cat', born_on: '2025-08-28', fee: '135.00' },
    ]);
    expect(body.pagination).toMatchObject({ page: 1, page_size: 2, total: 192 });
  });

  it('filters through relations and includes them', async () => {
    const { body } = await sample.get('/animals?shelter.city=Orléans&visits.reason=surgery&include=shelter,visits');
    expect(body.data).toHaveLength(20);
    for (const { shelter, visits } of body.data) {
      expect(shelter).toEqual({ id: 'quatre-pattes', name: 'Quatre Pattes', city: 'Orléans' });
      expect(visits).toContainEqual(expect.objectContaining({ reason: 'surgery' }));
    }
  });

  it('signs in with a demo token or the demo key', async () => {
    expect((await sample.get('/demo/me')).status).toBe(401);
    expect((await sample.get('/demo/me', { 'x-api-key': 'another' })).status).toBe(401);
    expect((await sample.get('/demo/me', demoKey)).body).toMatchObject({ id: 'keeper', scheme: 'apiKey' });
    const { body } = await sample.get('/demo/me', await sample.signIn('volunteer'));
    expect(body).toEqual({ id: 'volunteer', scheme: 'jwt', scopes: [] });
  });

  it('serves the admin list, and again with its errors', async () => {
    const { status, headers, text } = await sample.get('/');
    expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
    expect(text).toContain('€323,970.00');
    expect((await sample.get('/?born_on[gte]=soon')).status).toBe(422);
  });

  it("walks an animal's visits by cursor", async () => {
    const visits = [];
    let cursor = '';
    do {
      const { body } = await sample.get(`/animals/8/visits?limit=1&cursor=${cursor}`);
      visits.push(...body.data);
      cursor = body.pagination.next_cursor;
    } while (cursor);
    expect(visits.length).toBeGreaterThan(2);
    expect(visits).toEqual((await sample.get('/animals/8?include=visits')).body.data.visits);
    expect((await sample.get(`/animals/9/visits/${visits[0].id}`)).status).toBe(404);
  });

  it("lists a carer's own animals", async () => {
    const { body } = await sample.get('/animals?scope=mine', await sample.signIn('volunteer'));
    expect(new Set(body.data.map(({ carer }: any) => carer))).toEqual(new Set(['volunteer']));
  });

  it('lets only a keeper write, and refuses a stale change', async () => {
    const change = (headers: Record<string, string>) =>
      sample.send('PATCH', '/animals/1', { name: 'ねこ 🐈' }, headers);
    const current = { ...demoKey, 'if-match': (await sample.get('/animals/1')).headers.get('etag')! };
    expect((await change({})).status).toBe(401);
    expect((await change(await sample.signIn('volunteer'))).status).toBe(403);
    expect((await change(current)).body.data.name).toBe('ねこ 🐈');
    expect((await change(current)).status).toBe(412);
  });

  it('restores a deleted animal', async () => {
    await sample.send('DELETE', '/animals/2', undefined, demoKey);
    expect((await sample.get('/animals/2')).status).toBe(404);
    expect((await sample.get('/animals?deleted=only&fields=id', demoKey)).body.data).toEqual([{ id: 2 }]);
    await sample.send('POST', '/animals/2/restore', undefined, demoKey);
    expect((await sample.get('/animals/2')).status).toBe(200);
  });

  it("takes a nested order for the caller's shelter, which no other shelter sees", async () => {
    const order = (quantity: number) => ({
      delivery: { date: '2026-02-01' },
      items: [{ product: 'Hay bale', quantity }],
    });
    const [latest] = (await sample.get('/orders', demoKey)).body.data;
    expect(latest).toMatchObject({ id: 20, placed_at: '2025-09-24T09:00:00.000Z' });

    const refused = await sample.send('POST', '/orders', order(0), demoKey);
    expect(refused.body.errors).toMatchObject([{ property: 'items.0.quantity', code: 'min' }]);

    const { status, body, headers } = await sample.send('POST', '/orders', order(3), demoKey);
    expect([status, headers.get('x-ratelimit-remaining')]).toEqual([201, '28']);
    expect(body.data).toMatchObject({ ...order(3), shelter_id: 'harbour-paws' });
    expect(Math.abs(Date.parse(body.data.placed_at) - Date.now())).toBeLessThan(600_000);
    expect((await sample.get(headers.get('location')!, demoKey)).body).toEqual(body);
    expect((await sample.get(headers.get('location')!, await sample.signIn('volunteer'))).status).toBe(404);
  });

  if (engine === 'sqlite') return;

  it("keeps its own changes and others' data over a restart", async () => {
    const { dataSource } = database;
    await sample.send('PATCH', '/animals/3', { name: 'Kept' }, demoKey);
    await sample.close();
    await dataSource.query("ALTER TABLE apivalk_sample_shelters ADD note varchar(20) DEFAULT 'Not ours'");

    sample = await runSample(database.url);
    expect((await sample.get('/animals/3')).body.data.name).toBe('Kept');
    expect((await sample.get('/animals')).body.pagination.total).toBe(2000);
    expect(await dataSource.query('SELECT * FROM animals')).toEqual([{ name: 'Not ours' }]);
    expect(await dataSource.query('SELECT DISTINCT note FROM apivalk_sample_shelters')).toEqual([{ note: 'Not ours' }]);
  });
});
