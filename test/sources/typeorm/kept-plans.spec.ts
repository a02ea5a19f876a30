import { ApiField, ApiFilter, ApiRelation, ListQuery, RowScope, Sortable, sql } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as orm from 'typeorm';
import { engines, useDatabase } from '../../support/databases';

let surcharge = 0;

@orm.Entity('shop')
class Shop {
  @orm.PrimaryColumn('int') id!: number;
  @orm.Column('varchar') owner!: string;
  @orm.OneToMany(() => Toy, (toy) => toy.shop) toys!: object[];
}

@orm.Entity('toy')
class Toy {
  @orm.PrimaryColumn('int') id!: number;
  @orm.Column('int') price!: number;
  @orm.ManyToOne(() => Shop) shop!: object;
  @orm.VirtualColumn({ type: 'int', query: (alias) => `SELECT ${alias}.price + ${surcharge}` }) total!: number;
}

@RowScope(({ identity }) => ({ owner: identity!.id }))
class OwnShopDto {
  @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
  @ApiField() @Sortable() owner!: string;
}

class ToyDto {
  @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
  @ApiField({ type: 'integer' }) @ApiFilter() @Sortable() price!: number;
  @ApiRelation(() => OwnShopDto, { from: 'shop' }) own?: OwnShopDto;
  @ApiRelation(() => ShopDto) shop?: object;
}

class ShopDto {
  @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
  @ApiRelation(() => [ToyDto]) toys?: ToyDto[];
}

class PricedDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField({ type: 'integer' }) total!: number;
}

class MarkedDto {
  @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
  @ApiField({ type: 'boolean', computed: sql`${sql.column('price')} > ${15}` }) dear!: boolean;
}

describe.each(engines)('one request after another on %s', (engine) => {
  const database = useDatabase(engine, { entities: [Shop, Toy] });
  const as = (id: string) => ({ context: { identity: { id } as any } });
  const list = (dto: any, url: string, options = {}) => run(ListQuery.parse(dto, url, options));
  const run = async (query: ListQuery<any>) => {
    const entity = query.state.contract.dto === ShopDto ? Shop : Toy;
    return (await fromTypeOrm(database.dataSource.getRepository<any>(entity)).list(query)).data;
  };

  beforeAll(async () => {
    await database.dataSource.getRepository(Shop).insert([
      { id: 1, owner: 'a' },
      { id: 2, owner: 'b' },
    ]);
    await database.dataSource.getRepository(Toy).insert([
      { id: 1, price: 20, shop: { id: 1 } },
      { id: 2, price: 10, shop: { id: 2 } },
    ]);
  });

  it('has its own values, order, fields and page', async () => {
    const ids = async (url: string) => (await list(ToyDto, url)).map(({ id }) => id);
    expect([await ids('price=10'), await ids('price=20'), await ids('price[in]=10,20')]).toEqual([[2], [1], [1, 2]]);
    expect([await ids('order_by=price&limit=1'), await ids('order_by=-price&limit=1')]).toEqual([[2], [1]]);
    expect(await ids('order_by=price&limit=1&page=2')).toEqual([1]);
    expect(await list(ToyDto, 'id=1&fields=price')).toEqual([{ price: 20 }]);
    expect(await list(ToyDto, 'id=1&fields=id')).toEqual([{ id: 1 }]);
  });

  it("sees related rows through its own caller's scope", async () => {
    const owners = (rows: readonly any[]) => rows.map(({ own }) => own?.owner);
    expect(owners(await run(ListQuery.parse(ToyDto, 'include=own').unscoped()))).toEqual(['a', 'b']);
    expect(owners(await list(ToyDto, 'include=own', as('a')))).toEqual(['a', undefined]);
    expect(owners(await list(ToyDto, 'include=own', as('b')))).toEqual([undefined, 'b']);

    // Both filters make the same join, but only the first one's may serve the include.
    expect(owners(await run(ListQuery.parse(ToyDto, 'own.id[gt]=0&include=own').unscoped()))).toEqual(['a', 'b']);
    expect(owners(await list(ToyDto, 'shop.id[gt]=0&include=own', as('a')))).toEqual(['a', undefined]);
    expect(owners(await list(ToyDto, 'own.id[gt]=0&include=own', as('a')))).toEqual(['a']);
    expect(owners(await list(ToyDto, 'own.id[gt]=0&include=own', as('b')))).toEqual(['b']);
  });

  it('is sorted and given children through that scope too', async () => {
    const first = async (id: string) => (await list(ToyDto, 'order_by=own.owner', as(id)))[0].id;
    await run(ListQuery.parse(ToyDto, 'order_by=own.owner').unscoped());
    expect([await first('a'), await first('b')]).toEqual([1, 2]);

    const owners = (shops: readonly any[]) => shops.map(({ toys }) => toys[0].own?.owner);
    expect(owners(await run(ListQuery.parse(ShopDto, 'include=toys.own').unscoped()))).toEqual(['a', 'b']);
    expect(owners(await list(ShopDto, 'include=toys.own', as('b')))).toEqual([undefined, 'b']);
  });

  it("asks a virtual column for its SQL anew, and binds a computed field's values anew", async () => {
    surcharge = 0;
    expect(await list(PricedDto, 'limit=1')).toEqual([{ id: 1, total: 20 }]);
    surcharge = 5;
    expect(await list(PricedDto, 'limit=1')).toEqual([{ id: 1, total: 25 }]);
    expect(await list(MarkedDto, 'id=1')).toEqual([{ id: 1, dear: true }]);
    expect(await list(MarkedDto, 'id[in]=1,2')).toEqual([
      { id: 1, dear: true },
      { id: 2, dear: false },
    ]);
  });

  it('gets its own children, also when they overlap', async () => {
    const pages = await Promise.all([1, 2, 1].map((id) => list(ShopDto, `id=${id}&fields=toys.id`)));
    expect(pages).toEqual([1, 2, 1].map((id) => [{ toys: [{ id }] }]));
  });

  it('is not kept alive by what is remembered of it', async () => {
    setFlagsFromString('--expose-gc');
    const served = async () => {
      const request = {};
      await list(ToyDto, 'include=shop.toys&order_by=-price', { context: { request } });
      await list(ShopDto, 'include=toys.shop', { context: { request } });
      return new WeakRef(request);
    };
    const request = await served();
    await new Promise((resolve) => setTimeout(resolve));
    runInNewContext('gc')();
    expect(request.deref()).toBeUndefined();
  });

  it('leaves a subscriber the raw rows that it was shown', async () => {
    let shown: any;
    database.dataSource.subscribers.push({ afterQuery: ({ rawResults }) => void (shown = rawResults) });
    await list(ToyDto, '');
    database.dataSource.subscribers.pop();
    expect(shown.rows ?? shown).toHaveLength(2);
  });
});
