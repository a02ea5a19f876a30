import { SharedQueryBuilder } from 'nestjs-apivalk/typeorm';
import { Brackets, In, SelectQueryBuilder } from 'typeorm';
import { engines } from '../../../support/databases';
import { Address, Building, ids, Person, Tag, usePeople } from './people';

describe.each(engines)('SharedQueryBuilder on %s', (engine) => {
  const { plain, shared } = usePeople(engine);

  describe('entities', () => {
    it('knows those of the wrapped builder, of joins and of lazy joins', async () => {
      const query = new SharedQueryBuilder(plain().leftJoin('person.address', 'a'));
      expect([Person, Address, Building, Tag, Date].map((entity) => query.hasEntity(entity))).toEqual([
        true,
        true,
        false,
        false,
        false,
      ]);
      query.lazyLeftJoin(query.path(Address, 'building'), 'b').leftJoin('person.tags', 't');
      expect([Person, Address, Building, Tag].map((entity) => query.aliasOf(entity))).toEqual([
        'person',
        'a',
        'b',
        't',
      ]);
      expect(['person', 'a', 'b', 'x'].map((alias) => query.entityOf(alias))).toEqual([
        Person,
        Address,
        Building,
        undefined,
      ]);
      expect(await ids(query.andWhere(`${query.path(Building, 'name')} = 'Tower'`))).toEqual([1, 4]);
    });

    it('does not guess the alias of an entity that is absent or there twice', () => {
      const query = shared().lazyLeftJoin(Person, 'peer', 'peer.tenant = person.tenant');
      expect(() => query.aliasOf(Tag)).toThrow('Tag is not in the query');
      expect(() => query.aliasOf(Person)).toThrow('Person has the aliases person, peer');
    });

    it('refuses a path to a property that is not mapped', () => {
      expect(() => shared().path(Person, 'nope' as 'id')).toThrow('Person has no column or relation "nope"');
    });
  });

  describe('conditions', () => {
    it('keeps an OR inside its own condition', async () => {
      const query = shared().andWhere('person.tenant = 1').andWhere("person.role = 'editor' OR person.role = 'admin'");
      expect(await ids(query)).toEqual([1, 2]);
    });

    it.each<[string, () => SelectQueryBuilder<Person>]>([
      ['a string', () => plain().where('person.id = 4 OR person.id = 1')],
      [
        'orWhere',
        () =>
          plain()
            .where({ id: 4 })
            .orWhere({ id: In([1, 5]) }),
      ],
      ['a list', () => plain().where([{ id: 4 }, { id: 1 }])],
      [
        'brackets',
        () =>
          plain()
            .where(new Brackets((b) => b.where({ id: 4 })))
            .orWhere('person.id = :id', { id: 1 }),
      ],
    ])('keeps an OR of the wrapped builder, given as %s, inside it', async (_, wrapped) => {
      expect(await ids(new SharedQueryBuilder(wrapped()).andWhere('person.tenant = 1'))).toEqual([1]);
      const built = new SharedQueryBuilder(wrapped()).build().andWhere({ tenant: 1 });
      expect(await built.getMany()).toMatchObject([{ id: 1 }]);
    });

    it('keeps an OR inside its own HAVING condition', async () => {
      const query = new SharedQueryBuilder(plain().select('person.role', 'role'))
        .addGroupBy('person.role')
        .andHaving('COUNT(*) = :n OR COUNT(*) = 2', { n: 1 })
        .andHaving('MIN(person.id) > :n', { n: 2 });
      expect(await query.build().getRawMany()).toEqual([{ role: 'guest' }]);
    });

    it('accepts a condition that ends in a comment', async () => {
      expect(await ids(shared().andWhere("person.id < 3 -- it's (low").andWhere('person.id > 1'))).toEqual([2]);
    });

    it('refuses SQL that is blank, is not text, or closes a bracket it did not open', () => {
      expect(() => shared().andWhere(' ')).toThrow('expected SQL');
      expect(() => shared().andWhere(undefined as never)).toThrow('expected SQL, but got undefined');
      expect(() => shared().andWhere('person.id = 1) OR (person.id = 2')).toThrow('do not match');
    });

    it('refuses a wrapped HAVING, which it could not bracket', () => {
      expect(() => new SharedQueryBuilder(plain().having('COUNT(*) > 1'))).toThrow('Add it with andHaving');
    });
  });

  describe('parameters', () => {
    it('gives each condition its own value for the same name', async () => {
      const query = new SharedQueryBuilder(plain().where('person.id > :id', { id: 1 }))
        .andWhere('person.id < :id', { id: 5 })
        .andWhere('person.id <> :id AND person.id IN (:...ids)', { id: 3, ids: [1, 2, 3, 4, 5] });
      expect(await ids(query)).toEqual([2, 4]);
    });

    it('leaves text that looks like a parameter alone', async () => {
      const query = shared().andWhere("person.name = :name AND LENGTH(':name') = 5", { name: 'Bo' });
      expect(await ids(query)).toEqual([2]);
    });

    if (engine === 'postgres') {
      it('does not take a cast for a parameter', async () => {
        expect(await ids(shared().andWhere('(person.id)::text = :text::text', { text: '2' }))).toEqual([2]);
      });
    }

    it('binds values and lists under unique names, as text', async () => {
      const query = shared();
      query.andWhere(
        `person.name IN (${query.bind(['Ann', 'Di', "' OR 1=1 --"])}) AND person.tenant = ${query.bind(2)}`,
      );
      expect(await ids(query)).toEqual([4]);
    });

    it('shares a named parameter, and never lets its value change', async () => {
      const query = new SharedQueryBuilder(plain().where('person.tenant = :tenant', { tenant: 1 }));
      query.setParameter('role', 'admin').setParameter('role', 'admin').andWhere('person.role = :role');
      expect(() => query.setParameter('role', 'guest')).toThrow('"role" already has another value');
      expect(() => query.setParameter('tenant', 2)).toThrow('"tenant" already has another value');
      expect(() => query.setParameter(query.bind(1).slice(1), 2)).toThrow('is reserved');
      expect(await ids(query)).toEqual([1]);
    });

    it('keeps a list as it was when bound', async () => {
      const list = [1];
      const query = shared().andWhere('person.id IN (:...list)', { list });
      list.push(2);
      expect(await ids(query)).toEqual([1]);
    });

    it('refuses undefined and empty lists', () => {
      expect(() => shared().andWhere('person.id = :id', { id: undefined })).toThrow('"id" is undefined');
      expect(() => shared().andWhere('person.id IN (:...ids)', { ids: [] })).toThrow('"ids" must be a list');
      expect(() => shared().bind([])).toThrow('must be a list');
      expect(() => shared().setParameter('ids', []).andWhere('person.id IN (:...ids)').build()).toThrow(
        'must be a list',
      );
    });

    it('lets one built query be a subquery of another', async () => {
      const inner = new SharedQueryBuilder(plain().select('person.id'))
        .andWhere('person.tenant = :v', { v: 2 })
        .build();
      const outer = shared().andWhere('person.role = :v', { v: 'admin' }).build();
      outer.andWhere(`person.id IN (${inner.getQuery()})`, inner.getParameters());
      expect(await outer.getMany()).toMatchObject([{ id: 4 }]);
    });
  });

  describe('selects and order', () => {
    it('lets a later order only break ties', async () => {
      const query = shared()
        .addOrderBy('person.tenant', 'DESC')
        .addOrderBy('person.name', 'DESC')
        .addOrderBy('person.tenant');
      expect(await ids(query)).toEqual([5, 4, 3, 2, 1]);
    });

    it('refuses two selections under one name', () => {
      const query = shared().addSelect('person.id', 'x').addSelect('person.name', 'x');
      expect(() => query.build()).toThrow('two different selections are named "x"');
    });

    it('loads what the wrapped builder selects, and refuses a selection that would not be loaded', async () => {
      const selected = new SharedQueryBuilder(plain().leftJoinAndSelect('person.address', 'a').where({ id: 1 }));
      selected.lazyLeftJoin('a.building', 'b').addSelect('a').addSelect('b');
      expect(await selected.build().getMany()).toMatchObject([
        { address: { city: 'Oslo', building: { name: 'Tower' } } },
      ]);
      const unselected = new SharedQueryBuilder(plain().leftJoin('person.address', 'a')).addSelect('a');
      expect(() => unselected.build()).toThrow('joins "a" without selecting it');
    });
  });

  describe('build', () => {
    it('gives a plain builder that shares nothing with the shared one, the wrapped one or the next', async () => {
      const wrapped = plain().where('person.id < 5');
      const query = new SharedQueryBuilder(wrapped).lazyInnerJoin('person.address', 'address');
      const first = query.build();
      expect(first.constructor).toBe(SelectQueryBuilder);
      query.build().andWhere('person.id = 1');
      wrapped.andWhere('person.id > 2');
      query.andWhere('address.id > 0');
      expect([await ids(query), await ids(query)]).toEqual([
        [1, 2, 4],
        [1, 2, 4],
      ]);
      expect([await first.getCount(), await wrapped.getCount()]).toEqual([4, 2]);
    });

    it('pages and counts entities across a lazy to-many join', async () => {
      const query = shared()
        .lazyLeftJoin('person.tags', 'tag')
        .andWhere('tag.id > :id', { id: 0 })
        .addOrderBy('person.id');
      expect(await query.build().take(2).getManyAndCount()).toMatchObject([[{ id: 1 }, { id: 2 }], 3]);
    });

    it('stays in the transaction of the wrapped builder', async () => {
      const undo = new Error('undo');
      const transaction = plain().connection.transaction(async (manager) => {
        await manager.delete(Person, 3);
        expect(await ids(new SharedQueryBuilder(manager.createQueryBuilder(Person, 'person')))).toEqual([1, 2, 4, 5]);
        throw undo;
      });
      await expect(transaction).rejects.toBe(undo);
    });
  });
});
