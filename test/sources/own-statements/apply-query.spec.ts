import { ApiField, ApiFilter, ApiRelation, ListQuery, RowScope, Sortable, sql, type Related } from 'nestjs-apivalk';
import { orderBySql, whereSql } from 'nestjs-apivalk/sql';
import { applyQuery, fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { eachOrSkip, engines, useDatabase, type Engine } from '../../support/databases';

const inSite = RowScope(({ identity }) => ({ site: identity?.claims['site'] }));

@inSite
class TopicDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiFilter() @Sortable() name!: string;
  @ApiField({ type: 'integer', hidden: true }) site!: number;
}

@inSite
@RowScope(({ identity }) => ({ author: identity?.id }), { on: ['update', 'delete'] })
@ApiFilter({ name: 'near', apply: (builder: any, id: string) => builder.andWhere('post.id = :id', { id: Number(id) }) })
class PostDto {
  @ApiField({ type: 'integer' }) @ApiFilter() @Sortable() id!: number;
  @ApiFilter() @Sortable() type!: string;
  @ApiField({ type: ['string'] }) @ApiFilter() labels!: string[];
  @ApiField({ type: 'integer' }) @ApiFilter() @Sortable() doubled!: number;
  @ApiField() author!: string;
  @ApiField({ type: 'integer', hidden: true }) site!: number;
  @ApiRelation(() => TopicDto) topic?: Related<TopicDto>;
  @ApiRelation(() => PostDto) parent?: Related<PostDto>;
}

const id = { type: Number, primary: true };
const entitiesFor = (engine: Engine) => [
  new EntitySchema<any>({ name: 'topic', columns: { id, name: { type: String }, site: { type: Number } } }),
  new EntitySchema<any>({
    name: 'post',
    columns: {
      id,
      // SQLite's json_each has a column of this property's name.
      type: { type: String, name: 'kind' },
      labels: { type: 'simple-json' },
      author: { type: String },
      site: { type: Number },
      doubled: { type: Number, virtualProperty: true, query: (alias) => `SELECT ${alias}.id * 2` },
      deletedAt: { name: 'deleted_at', type: engine === 'postgres' ? 'timestamp' : 'datetime', deleteDate: true },
    },
    relations: {
      topic: { type: 'many-to-one', target: 'topic' },
      parent: { type: 'many-to-one', target: 'post', createForeignKeyConstraints: false },
    },
  }),
];

const topics = [
  { id: 1, name: 'b', site: 1 },
  { id: 2, name: 'a', site: 2 },
  { id: 3, name: 'c', site: 1 },
];
const post = (id: number, values: object) => ({ id, type: 'note', labels: [], author: 'ann', site: 1, ...values });
const rows = [
  post(1, { topic: { id: 3 }, labels: ['x'], type: 'news' }),
  post(2, { topic: { id: 2 }, parent: { id: 1 } }),
  post(3, { topic: { id: 1 }, author: 'bo', parent: { id: 1 }, labels: ['x'] }),
  post(4, { site: 2 }),
  post(5, { deletedAt: new Date(0) }),
  post(6, { deletedAt: new Date(0), author: 'bo' }),
];

const context = { identity: { id: 'ann', scheme: 'test', scopes: [], permissions: [], claims: { site: 1 } } };
const parse = (text = '', options = {}) => ListQuery.parse(PostDto, text, { context, ...options });
const idsOf = (found: readonly any[]) => found.map(({ id }) => id);

function usePosts(engine: Engine) {
  const database = useDatabase(engine, { entities: entitiesFor(engine) });
  const posts = () => database.dataSource.getRepository<any>('post');
  beforeEach(async () => {
    for (const table of ['post', 'topic']) await database.dataSource.query(`DELETE FROM ${table}`);
    await database.dataSource.getRepository('topic').insert(topics);
    for (const row of rows) await posts().insert({ ...row });
  });
  const stored = async (where = '1 = 1') =>
    idsOf(await database.dataSource.query(`SELECT id FROM post WHERE ${where} ORDER BY id`));
  return { database, posts, stored, select: (alias = 'post') => posts().createQueryBuilder(alias) };
}

describe.each(engines)('on %s', (engine) => {
  const { database, posts, stored, select } = usePosts(engine);
  const found = async (builder: { getMany(): Promise<any[]> }) => idsOf(await builder.getMany());

  describe('applyQuery on a select', () => {
    it('gives the same builder back, with the row scope and without deleted rows', async () => {
      const builder = select().withDeleted();
      expect(applyQuery(builder, parse())).toBe(builder);
      expect(await found(builder)).toEqual([1, 2, 3]);
    });

    it('lists deleted rows when the query does', async () => {
      expect(await found(applyQuery(select(), parse().withDeleted()))).toEqual([1, 2, 3, 5, 6]);
      expect(await found(applyQuery(select(), parse().withDeleted('only')))).toEqual([5, 6]);
    });

    it("treats a related row outside the caller's scope as missing, as the source does", async () => {
      for (const text of ['topic.name=a', 'topic[null]=true', 'order_by=topic.name', 'order_by=-topic.name']) {
        const { data } = await fromTypeOrm(posts()).list(parse(text));
        expect([text, await found(applyQuery(select(), parse(text)))]).toEqual([text, idsOf(data)]);
      }
      expect(await found(applyQuery(select(), parse('topic.name=a')))).toEqual([]);
    });

    it('lets no OR escape, whether it comes before or after, and outlasts where and clone', async () => {
      const query = parse('type=note');
      expect(await found(applyQuery(select().where('post.id = 4').orWhere('post.id < 3'), query))).toEqual([2]);
      expect(await found(applyQuery(select(), query).orWhere('post.id = 2 OR post.id = 4'))).toEqual([2]);
      expect(await found(applyQuery(select(), query).clone().where('1 = 1').orWhere('1 = 1'))).toEqual([2, 3]);
      const paged = applyQuery(select(), query).leftJoinAndSelect('post.topic', 'topic').clone().take(5);
      expect(await found(paged.where('post.id = 4').orWhere('post.id > 0'))).toEqual([2, 3]);
    });

    it('can be applied twice, for the rows of both queries in the order of the last', async () => {
      const builder = applyQuery(select(), parse('id[gte]=2&parent.type=news&order_by=id'));
      expect(await found(applyQuery(builder, parse('id[gte]=1&parent.id=1&order_by=-id')))).toEqual([3, 2]);
    });

    it('serves as a subquery of a builder that has a query of its own', async () => {
      const parents = applyQuery(select('parent'), parse('type=news&order_by=topic.name')).select('parent.id');
      const builder = applyQuery(select(), parse('type=note'))
        .where(`post.parent IN (${parents.getQuery()})`)
        .setParameters(parents.getParameters());
      expect(await found(builder)).toEqual([2, 3]);

      const nested = select().where((outer) => {
        const inner = outer.subQuery().select('other.id').from('post', 'other');
        return `post.id IN ${applyQuery(inner, parse('type=news')).getQuery()}`;
      });
      expect(await found(nested)).toEqual([1]);
    });

    it('groups once its order is taken away', async () => {
      const builder = applyQuery(select(), parse()).select('post.type', 'type').addSelect('COUNT(*)', 'posts');
      const groups = await builder.groupBy('post.type').orderBy('post.type').getRawMany();
      expect(groups.map(({ type, posts }) => `${type} ${posts}`)).toEqual(['news 1', 'note 2']);
    });

    it("leaves the builder's own parameters alone, even those named like a cast", async () => {
      const builder = select().where('post.author = :text AND post.site = :int8', { text: 'ann', int8: 1 });
      expect(await found(applyQuery(builder, parse('type[contains]=not&id[gt]=0')))).toEqual([2]);
    });

    it('reads a virtual column, and raw SQL that subtracts a negative number', async () => {
      const query = parse('doubled[gte]=4&order_by=-doubled').where(sql`${sql.column('id')} -${-1} > 2`);
      expect(await found(applyQuery(select(), query))).toEqual([3, 2]);
    });

    it('ignores the page, even of a cursor that goes backwards', async () => {
      const { links } = await fromTypeOrm(posts()).list(parse('limit=1', { strategy: 'cursor' }));
      expect(await found(applyQuery(select(), parse(links.last, { strategy: 'cursor' })))).toEqual([1, 2, 3]);
    });

    it('writes the same SQL for the same query, so that it can be cached', () => {
      const text = (query: string) => applyQuery(select(), parse(query)).getQuery();
      expect(text('type=note')).toBe(text('type=note'));
    });

    it("asks for a filter's apply callback to be run first", async () => {
      const [builder, query] = [select(), parse('near=2')];
      expect(() => applyQuery(builder, query)).toThrow('apply callback was never run');
      expect(await found(applyQuery(builder, query.applyTo(builder)))).toEqual([2]);
    });
  });

  describe('applyQuery on a write', () => {
    const update = () => select().update().set({ type: 'done' });

    it('updates only rows that the caller may update, whatever OR the builder has', async () => {
      await applyQuery(update().where('id = 4').orWhere('id > 1'), parse()).orWhere('id = 3').execute();
      expect(await stored("kind = 'done'")).toEqual([2]);
    });

    it("updates by a relation to the same table, and by an array whose SQL has a property's name", async () => {
      await applyQuery(update(), parse('parent.type=news')).execute();
      expect(await stored("kind = 'done'")).toEqual([2]);
      await applyQuery(update(), parse('labels[has]=x')).execute();
      expect(await stored("kind = 'done'")).toEqual([1, 2]);
    });

    it('deletes, soft-deletes and restores within the scope for deletes', async () => {
      await applyQuery(select().restore(), parse()).execute();
      expect(await stored('deleted_at IS NOT NULL')).toEqual([6]);
      await applyQuery(select().softDelete(), parse('type=note')).execute();
      expect(await stored('deleted_at IS NOT NULL')).toEqual([2, 5, 6]);
      await applyQuery(select().delete(), parse('parent.type=news').withDeleted()).execute();
      expect(await stored()).toEqual([1, 3, 4, 5, 6]);
    });

    it('refuses to become a write afterwards, which would miss the scopes for writes', () => {
      expect(() => applyQuery(select(), parse()).delete()).toThrow('Call delete() first');
      expect(() => applyQuery(select(), parse()).clone().update()).toThrow('Call update() first');
    });

    it('refuses a query without a caller, and builders that it cannot narrow', () => {
      expect(() => applyQuery(update(), ListQuery.for(PostDto))).toThrow('context');
      expect(() => applyQuery(select().insert() as never, parse())).toThrow('a select, update or delete builder');
      expect(() => applyQuery(posts() as never, parse())).toThrow('a select, update or delete builder');
      const derived = database.dataSource.createQueryBuilder().from('(SELECT 1 AS id)', 'one');
      expect(() => applyQuery(derived, parse())).toThrow('main table is no entity');
    });
  });

  describe('whereSql and orderBySql', () => {
    const table = {
      dialect: engine,
      table: 'post',
      columns: { type: 'kind' },
      softDelete: 'deleted_at',
      relations: {
        topic: { table: 'topic', on: { topicId: 'id' } },
        parent: { table: { table: 'post', columns: { type: 'kind' } }, on: { parentId: 'id' } },
      },
    };

    it('bring the row scopes and soft deletes, in one condition', async () => {
      const where = whereSql(parse('filter=type eq news or type eq note'), { ...table, statement: 'select' });
      const order = orderBySql(parse('order_by=topic.name'), { ...table, firstParameter: where.parameters.length + 1 });
      const run = (text: string, values: unknown[]) => database.dataSource.query(text, values).then(idsOf);
      const text = `SELECT id FROM post WHERE ${where.sql} ORDER BY ${order.sql}`;
      expect(await run(text, [...where.parameters, ...order.parameters])).toEqual([3, 1, 2]);
      expect(await run(`SELECT id FROM post WHERE NOT ${where.sql} ORDER BY id`, where.parameters)).toEqual([4, 5, 6]);
    });

    it('add the scope of a write', async () => {
      const where = whereSql(parse('parent.type=news'), { ...table, statement: 'delete' });
      await database.dataSource.query(`DELETE FROM post WHERE ${where.sql}`, where.parameters);
      expect(await stored()).toEqual([1, 3, 4, 5, 6]);
    });
  });
});

eachOrSkip(engines.filter((engine) => engine === 'mariadb'))('a stream on %s', (engine: Engine) => {
  const { select } = usePosts(engine);

  it("has the query's rows in its order", async () => {
    const stream = await applyQuery(select(), parse('order_by=-id')).select('post.id', 'id').stream();
    expect(idsOf(await stream.toArray())).toEqual([3, 2, 1]);
  });
});

describe('whereSql', () => {
  const table = { dialect: 'postgres', table: 'post', statement: 'select' } as const;

  it("numbers PostgreSQL's parameters from firstParameter, and keeps values out of the text", () => {
    const { sql, parameters } = whereSql(parse("type=it's").unscoped(), { ...table, alias: 'p', firstParameter: 3 });
    expect([sql.match(/\$\d+/g), parameters]).toEqual([['$3'], ["it's"]]);
    expect(sql).toContain('"p"."type"');
  });

  it('is true for a query without conditions', () => {
    expect(whereSql(parse().unscoped(), table)).toEqual({ sql: '(1 = 1)', parameters: [] });
  });

  it('has MySQL 8 read a copy of the table that is being written', () => {
    const relations = { parent: { table: 'post', on: { parentId: 'id' } } };
    const text = (statement: 'select' | 'update') =>
      whereSql(parse('parent.id=1'), { dialect: 'mysql', table: 'post', relations, statement }).sql;
    expect([text('select'), text('update')].map((sql) => sql.includes('/*!80000'))).toEqual([false, true]);
  });

  it.each([
    [{ firstParameter: 0 }, 'firstParameter is not a positive integer'],
    [{ table: sql`(SELECT 1)` }, 'Pass alias'],
    [{ statement: undefined }, 'PostDto has row scopes for writes'],
    [{ statement: 'insert' }, '"insert" is no kind of statement'],
  ])('refuses the options %j', (options, message) => {
    expect(() => whereSql(parse(), { ...table, ...(options as object) })).toThrow(message);
  });
});
