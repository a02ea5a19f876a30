import { SharedQueryBuilder } from 'nestjs-apivalk/typeorm';
import { engines } from '../../../support/databases';
import { Address, ids, Person, Tag, usePeople } from './people';

describe.each(engines)('the joins of a SharedQueryBuilder on %s', (engine) => {
  const { plain, shared } = usePeople(engine);

  // Inner joins show in the rows: `address` drops Cy, and `building` leaves only Ann and Di.
  const lazy = (builder = plain()) =>
    new SharedQueryBuilder(builder)
      .lazyInnerJoin('person.address', 'address')
      .lazyInnerJoin('address.building', 'building');
  const everyone = [1, 2, 3, 4, 5];
  const housed = [1, 2, 4, 5];

  describe('a lazy join', () => {
    it('is not made while nothing refers to it', async () => {
      expect(await ids(lazy().andWhere('person.id > 0'))).toEqual(everyone);
    });

    it('is made for a condition, without the joins below it', async () => {
      expect(await ids(lazy().andWhere("address.city <> 'Rome'"))).toEqual([1, 4, 5]);
    });

    it('brings the joins above it', async () => {
      expect(await ids(lazy().andWhere('building.name = :name', { name: 'Tower' }))).toEqual([1, 4]);
    });

    it('is made for an order', async () => {
      expect(await ids(lazy().addOrderBy('address.city'))).toEqual([5, 1, 4, 2]);
    });

    it('is made for a selected alias, and loads it', async () => {
      const query = lazy().addSelect('address').andWhere('person.id = 2');
      expect(await query.build().getMany()).toMatchObject([{ address: { city: 'Rome' } }]);
    });

    it('is made for a selected expression, a grouping or a HAVING condition', async () => {
      const rows = (query: SharedQueryBuilder) => query.build().getRawMany();
      const counting = () => lazy(plain().select('COUNT(*)', 'n').orderBy('n'));
      const counts = async (query: SharedQueryBuilder) => (await rows(query)).map(({ n }) => Number(n));
      expect(await rows(counting().addSelect('MIN(address.city)', 'first'))).toMatchObject([{ first: 'Bern' }]);
      expect(await counts(counting().addGroupBy('address.city'))).toEqual([1, 1, 2]);
      expect(await counts(counting().addGroupBy('person.tenant').andHaving('MAX(address.id) = 2'))).toEqual([2]);
    });

    it('is made for the wrapped builder, and for a condition added before it was declared', async () => {
      expect(await ids(lazy(plain().where("address.city = 'Oslo'")))).toEqual([1, 4]);
      expect(await ids(lazy(plain().orderBy('address.city')))).toEqual([5, 1, 4, 2]);
      expect(await ids(shared().andWhere('tag.id = 2').lazyLeftJoin('person.tags', 'tag'))).toEqual([1, 4]);
    });

    it('is made for a plain join that hangs from it', async () => {
      const query = shared().lazyInnerJoin('person.address', 'address').leftJoin('address.building', 'building');
      expect(await ids(query)).toEqual(housed);
    });

    it("is made for another join's condition, whichever was declared first", async () => {
      const query = shared()
        .lazyInnerJoin(Tag, 'tag', 'tag.id = address.id')
        .lazyInnerJoin('person.address', 'address');
      expect(await ids(query)).toEqual(everyone);
      expect(await ids(query.andWhere("tag.label = 'b'"))).toEqual([2]);
    });

    it('is made when it is also declared as a plain join', async () => {
      expect(await ids(lazy().innerJoin('person.address', 'address'))).toEqual(housed);
      expect(await ids(shared().innerJoin('person.address', 'a').lazyInnerJoin('person.address', 'a'))).toEqual(housed);
    });

    it('keeps rows without a match under OR when it is a left join', async () => {
      const query = shared().lazyLeftJoin('person.address', 'address');
      expect(await ids(query.andWhere(query.anyOf("address.city = 'Rome'", "person.name = 'Cy'")))).toEqual([2, 3]);
    });
  });

  describe('finding aliases', () => {
    const quoted = (...names: string[]) => names.map((name) => plain().escape(name)).join('.');
    const ownStrings = {
      sqlite: [String.raw`person.name NOT IN ('\', ' address.id ')`],
      postgres: [
        String.raw`person.name NOT IN ('\', ' address.id ')`,
        String.raw`person.name <> E'\' address.id '`,
        'person.name NOT IN ($$ address.id $$, $a$ $$ address.id $a$)',
      ],
      mariadb: [
        String.raw`person.name <> '\' address.id '`,
        'person.name <> " address.id "',
        'person.id > 0 # address.id',
      ],
    };

    it.each([
      "person.name <> 'address.city'",
      "person.name <> 'it''s address.city '",
      'person.id > 0 /* address.id */ -- building.id',
      'person.address.id IS NULL OR person.id > 0',
      'EXISTS (SELECT 1 FROM tag my_address, tag address2 WHERE my_address.id = address2.id)',
      'EXISTS (SELECT 1 FROM address WHERE address.id = 1)',
      'EXISTS (SELECT address.id FROM tag AS address JOIN tag building ON (building.id = address.id))',
      'EXISTS (SELECT 1 FROM (SELECT 1 AS id) address WHERE address.id = 1)',
      ...ownStrings[engine],
    ])('sees no reference in %s', async (sql) => {
      expect(await ids(lazy().andWhere(sql))).toEqual(everyone);
    });

    it("sees no reference in a parameter's name or value", async () => {
      const query = lazy().setParameter('address.city', 'building.name').andWhere('person.name <> :address.city');
      expect(await ids(query)).toEqual(everyone);
    });

    it.each([
      "person.name <> 'it''s' AND address.id > 0 AND person.name <> ''",
      "person.id > 0 /* it's */ AND 0<address.id",
      'EXISTS (SELECT 1 FROM address other WHERE other.id = address.id)',
      'EXISTS (SELECT 1 FROM address WHERE address.id = 1) AND address.id > 0',
    ])('sees the reference in %s', async (sql) => {
      expect(await ids(lazy().andWhere(sql))).toEqual(housed);
    });

    it('sees a quoted reference', async () => {
      expect(await ids(lazy().andWhere(`${quoted('address', 'city_name')} = 'Bern'`))).toEqual([5]);
    });

    if (engine === 'postgres') {
      it('does not take every FROM for a table', async () => {
        const query = lazy().andWhere('EXISTS (SELECT 1 WHERE 0 IS DISTINCT FROM address.id)');
        expect(await ids(query)).toEqual(housed);
      });
    }
  });

  describe('any join', () => {
    it('keeps an OR in its condition from reaching soft-deleted rows', async () => {
      const query = shared()
        .innerJoin('person.address', 'address')
        .innerJoin('address.building', 'building', "building.name = 'Mill' OR building.name = 'Tower'");
      expect(await ids(query)).toEqual([1, 4]);
    });

    it('has parameters of its own, and is made once however often it is declared', async () => {
      const query = shared()
        .innerJoin('person.tags', 'a', 'a.label = :label', { label: 'a' })
        .innerJoin('person.tags', 'b', 'b.label = :label', { label: 'b' })
        .innerJoin('person.tags', 'a', 'a.label = :label', { label: 'a' });
      expect(await ids(query)).toEqual([1]);
    });

    it('can be to a subquery with parameters', async () => {
      const subquery = '(SELECT t.id FROM tag t WHERE t.label = :label)';
      const query = shared().lazyLeftJoin(subquery, 'found', 'found.id = person.id', { label: 'b' });
      expect(await ids(query.andWhere('found.id IS NOT NULL'))).toEqual([2]);
    });

    it('refuses an alias that means something else', () => {
      const query = shared().leftJoin('person.tags', 'x', 'x.id = :id', { id: 1 });
      const clash = 'the alias "x" is given to two different joins';
      expect(() => query.leftJoin(Address, 'x', 'x.id = :id', { id: 1 })).toThrow(clash);
      expect(() => query.leftJoin('person.tags', 'x', 'x.id = :id', { id: 2 })).toThrow(clash);
      expect(() => query.innerJoin('person.tags', 'x', 'x.id = :id', { id: 1 })).toThrow(clash);
      expect(() => query.leftJoin(Person, 'person')).toThrow('already has the alias "person"');
    });

    it('refuses an unknown target when it is declared', () => {
      expect(() => shared().lazyLeftJoin('address.building', 'b')).toThrow('no entity has the alias "address"');
      expect(() => shared().lazyLeftJoin('person.home', 'h')).toThrow('Person has no relation "home"');
      expect(() => shared().lazyLeftJoin(Date, 'd')).toThrow('Date is not an entity');
    });
  });
});
