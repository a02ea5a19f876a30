import 'reflect-metadata';
import type { INestApplication } from '@nestjs/common';
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, before, describe, it } from 'node:test';
import { DataSource } from 'typeorm';
import { serve } from './app';
import { addCats, Cat, Home, Toy } from './cats';
import { different, expressions, refused, same } from './urls';

interface Answer {
  status: number;
  body: { data: Cat[]; meta: object; links: Record<string, string> };
}

const postgresUrl = process.env['POSTGRES_URL'];
if (process.env['CI'] && !postgresUrl) throw new Error('CI needs POSTGRES_URL');

async function open(engine: 'sqlite' | 'postgres') {
  const options = { entities: [Cat, Home, Toy], synchronize: true };
  if (engine === 'sqlite') {
    const dataSource = await new DataSource({ type: 'sqljs', ...options }).initialize();
    return { dataSource, close: () => dataSource.destroy() };
  }
  const name = `compare_${randomBytes(6).toString('hex')}`;
  const server = await new DataSource({ type: 'postgres', url: postgresUrl }).initialize();
  await server.query(`CREATE DATABASE ${name}`);
  const url = new URL(`/${name}`, postgresUrl).href;
  const dataSource = await new DataSource({ type: 'postgres', url, ...options }).initialize();
  async function close() {
    await dataSource.destroy();
    await server.query(`DROP DATABASE ${name}`);
    await server.destroy();
  }
  return { dataSource, close };
}

/** An answer with each link as its target and its decoded parameters, in order of name. */
function comparable({ status, body }: Answer, ignored: string[]) {
  const links = Object.entries(body.links ?? {}).map(([relation, link]) => {
    const [target, query] = link.replace(/\/(theirs|ours)\//, '/').split('?');
    const parameters = new URLSearchParams(query);
    for (const name of ignored) parameters.delete(name);
    parameters.sort();
    return [relation, [target, ...parameters]];
  });
  return { status, body: { ...body, links: Object.fromEntries(links) } };
}

const outcomeOf = ({ status, body }: Answer) => (status === 200 ? body.data.map(({ id }) => id) : status);

for (const engine of postgresUrl ? (['sqlite', 'postgres'] as const) : (['sqlite'] as const)) {
  describe(engine, () => {
    let database: Awaited<ReturnType<typeof open>>;
    let app: INestApplication;
    before(async () => {
      database = await open(engine);
      await addCats(database.dataSource);
      app = await serve(database.dataSource.getRepository(Cat));
    });
    after(async () => {
      await app?.close();
      await database?.close();
    });

    async function get(url: string): Promise<Answer> {
      const response = await fetch(new URL(url, await app.getUrl()));
      return { status: response.status, body: (await response.json()) as Answer['body'] };
    }
    const both = (path: string) => Promise.all([get(`/theirs/${path}`), get(`/ours/${path}`)]);

    function agrees(path: string, ignored: string[]): void {
      it(`agrees on ${path}`, async () => {
        const [theirs, ours] = await both(path);
        assert.equal(theirs.status, 200);
        assert.deepEqual(comparable(ours, ignored), comparable(theirs, ignored));
      });
    }

    // Our links also keep the parameters that are not the list's.
    for (const path of same) agrees(path, ['utm_source']);
    for (const expression of expressions) agrees(`cats?filter=${expression}`, ['filter']);

    for (const query of refused) {
      it(`agrees to refuse ${query.slice(0, 60)}`, async () => {
        assert.deepEqual((await both(`cats?${query}`)).map(outcomeOf), [400, 400]);
      });
    }

    for (const [fault, query, theirs, ours] of different) {
      it(`differs where ${fault}`, async () => {
        const expected = typeof theirs === 'object' && !Array.isArray(theirs) ? theirs[engine] : theirs;
        assert.deepEqual((await both(`cats?${query}`)).map(outcomeOf), [expected, ours]);
      });
    }

    const nextPages = async (query: string) =>
      (await Promise.all((await both(`cats?${query}`)).map(({ body }) => get(body.links['next']!)))).map(outcomeOf);

    it('differs where a link loses the expression', async () => {
      assert.deepEqual(await nextPages('limit=1&filter=color=white'), [[2], [5]]);
    });

    it('differs where a link does not escape a value', async () => {
      assert.deepEqual(await nextPages('limit=1&filter.id=$in:2,5,6&filter.name=$not:$ilike:field%26'), [[6], [5]]);
    });

    it('breaks ties by id, in the direction of the last key', async () => {
      assert.deepEqual(outcomeOf(await get('/ours/cats?sortBy=color:DESC&limit=3')), [7, 5, 4]);
    });
  });
}
