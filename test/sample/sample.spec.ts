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
});
