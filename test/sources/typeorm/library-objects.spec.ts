import { ApiField, ApiFilter, ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { engines, useDatabase } from '../../support/databases';

/** Shaped like the objects of decimal.js and big.js. */
class Decimal {
  constructor(private readonly value: unknown) {}
  toFixed = (places?: number) => (places === undefined ? this.toString() : Number(this.value).toFixed(places));
  toString = () => String(this.value);
  toJSON = () => this.toString();
}

/** Shaped like the objects of Day.js and Moment. */
class Moment {
  constructor(private readonly value: Date) {}
  toDate = () => new Date(this.value);
  toISOString = () => this.toDate().toISOString();
  toJSON = () => this.toISOString();
  valueOf = () => this.toDate().getTime();
}

class PaymentDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField({ type: 'decimal', scale: 2 }) @ApiFilter() amount!: string;
  @ApiField({ type: 'datetime' }) @ApiFilter() at!: Date;
}

describe.each(engines)("transformers that give a library's objects, on %s", (engine) => {
  const amount = { from: (value) => new Decimal(value), to: (value) => value.toFixed(2) };
  const at = { from: (value) => new Moment(value), to: (value) => value.toDate() };
  const payments = new EntitySchema<any>({
    name: 'payments',
    columns: {
      id: { type: 'int', primary: true },
      amount: { type: 'decimal', precision: 10, scale: 2, transformer: amount },
      at: { type: engine === 'postgres' ? 'timestamptz' : 'datetime', transformer: at },
    },
  });
  const database = useDatabase(engine, { entities: [payments] });

  it('get such objects back in writes and filters', async () => {
    const repository = database.dataSource.getRepository(payments);
    const [source, all] = [fromTypeOrm(repository), ListQuery.for(PaymentDto)];
    const [early, late] = [new Date('2020-01-01T10:00:00Z'), new Date('2021-01-01T10:00:00Z')];
    await repository.insert({ id: 1, amount: new Decimal('1.50'), at: new Moment(early) });
    await source.create(all, { id: 2, amount: '20.25', at: late });

    const found = await repository.findOneByOrFail({ id: 2 });
    expect([found.amount.toFixed(2), found.at.toDate()]).toEqual(['20.25', late]);
    expect((await source.list(all.where({ amount: { lt: '2' } }))).data).toEqual([
      { id: 1, amount: '1.50', at: early },
    ]);
    expect((await source.list(all.where({ at: { gt: early } }))).data).toEqual([{ id: 2, amount: '20.25', at: late }]);
  });
});
