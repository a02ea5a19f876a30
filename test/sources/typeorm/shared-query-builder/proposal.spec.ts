import { type Proposal, SharedQueryBuilder } from 'nestjs-apivalk/typeorm';
import { engines } from '../../../support/databases';
import { Address, ids, Tag, usePeople } from './people';

const role = (query: SharedQueryBuilder, value: string) => query.proposal().andWhere('person.role = :value', { value });
const name = (query: SharedQueryBuilder, value: string) => query.proposal().andWhere('person.name = :value', { value });

const PARTS = ['where', 'having', 'join', 'select', 'groupBy', 'orderBy'] as const;
const held = (proposal: Proposal) => PARTS.filter((part) => proposal.has(part));

describe.each(engines)('a proposal on %s', (engine) => {
  const { plain, shared } = usePeople(engine);
  const byRole = () =>
    new SharedQueryBuilder(plain().select('person.role', 'role').groupBy('person.role').orderBy('person.role'));
  const roles = async (query: SharedQueryBuilder) => (await query.build().getRawMany()).map((row) => row.role);

  describe('merging', () => {
    it('changes nothing until it is used', async () => {
      const query = shared().lazyInnerJoin('person.address', 'address');
      const proposal = query
        .proposal()
        .innerJoin('person.tags', 'tag')
        .andWhere('address.id = :id', { id: 1 })
        .addOrderBy('person.name', 'DESC');
      expect(await ids(query)).toEqual([1, 2, 3, 4, 5]);
      expect(query.build().getParameters()).toEqual({});
      expect([query.hasEntity(Tag), proposal.hasEntity(Tag), proposal.hasEntity(Address)]).toEqual([false, true, true]);
      expect(await ids(query.andWhere(proposal))).toEqual([4, 1]);
      expect(query.aliasOf(Tag)).toBe('tag');
    });

    it('brings its joins, selects, grouping, HAVING and order', async () => {
      const query = new SharedQueryBuilder(plain().select([]));
      const perTag = query
        .proposal()
        .innerJoin('person.tags', 'tag')
        .addSelect('tag.label', 'label')
        .addSelect('MAX(person.name)', 'last')
        .addGroupBy('tag.label')
        .andHaving('COUNT(*) = :n', { n: 2 })
        .addOrderBy('tag.label', 'DESC');
      query.andWhere(perTag).andWhere(perTag.clone());
      expect(await query.build().getRawMany()).toEqual([
        { label: 'b', last: 'Di' },
        { label: 'a', last: 'Bo' },
      ]);
      query.andWhere(query.proposal().andWhere('person.tenant = 1'));
      expect(await query.build().getRawMany()).toEqual([{ label: 'a', last: 'Bo' }]);
    });

    it('shares an equal join with another proposal', async () => {
      const query = shared();
      const city = (value: string) =>
        query.proposal().leftJoin('person.address', 'home').andWhere('home.city = :value', { value });
      expect(await ids(query.andWhere(query.anyOf(city('Rome'), city('Bern'), name(query, 'Cy'))))).toEqual([2, 3, 5]);
    });

    it('is left unused, and the query unchanged, when its join clashes', async () => {
      const query = shared().leftJoin('person.address', 'x');
      const proposal = role(query, 'admin').leftJoin('person.tags', 'x');
      expect(() => query.andWhere(proposal)).toThrow('two different joins');
      expect(await ids(query)).toEqual([1, 2, 3, 4, 5]);
      expect(await ids(query.andWhere(proposal.clear('join')))).toEqual([1, 4]);
    });

    it('is refused by another query, by itself, and with parameters', () => {
      const query = shared();
      const proposal = query.proposal();
      expect(() => shared().andWhere(proposal)).toThrow('for another query');
      expect(() => proposal.orWhere(proposal)).toThrow('inside itself');
      expect(() => query.andWhere(proposal, { a: 1 })).toThrow('Pass them with its conditions');
      expect(() => proposal.andWhere(query as never)).toThrow('a whole query is used as a condition');
    });
  });

  describe('combining', () => {
    it('keeps its OR from escaping the conditions before and after it', async () => {
      const query = shared().andWhere('person.tenant = 1');
      query.andWhere(role(query, 'guest').orWhere(role(query, 'admin'))).andWhere('person.id > 1');
      expect(await ids(query)).toEqual([3]);
    });

    it('does not escape when it starts with orWhere', async () => {
      const query = shared().andWhere('person.tenant = 1');
      expect(await ids(query.andWhere(query.proposal().orWhere("person.role = 'admin'")))).toEqual([1]);
    });

    it('applies each operator to all that came before', async () => {
      const query = shared();
      const proposal = role(query, 'admin')
        .orWhere(role(query, 'guest'))
        .andWhere('person.tenant = 2')
        .orWhere(name(query, 'Bo'));
      expect(await ids(query.andWhere(proposal))).toEqual([2, 4, 5]);
    });

    it('nests, with the same parameter name at every level', async () => {
      const query = shared();
      const notAnn = query.proposal().andWhere('person.name <> :value', { value: 'Ann' });
      const staff = query.anyOf(role(query, 'admin'), role(query, 'editor'));
      expect(await ids(query.andWhere(query.anyOf(query.allOf(staff, notAnn), name(query, 'Cy'))))).toEqual([2, 3, 4]);
    });

    it('takes hundreds of alternatives', async () => {
      const query = shared();
      const names = Array.from({ length: 300 }, (_, index) => name(query, index === 150 ? 'Ed' : `n${index}`));
      expect(await ids(query.andWhere(query.anyOf(...names)))).toEqual([5]);
    });

    it('combines conditions on groups', async () => {
      const query = byRole().andHaving('MIN(person.id) > 1');
      const pairs = query.proposal().andWhere('COUNT(*) = :n', { n: 2 });
      const none = query.proposal().andHaving('COUNT(*) = :n', { n: 9 });
      query.andHaving(query.proposal().orHaving(pairs).orHaving(query.proposal()).orHaving(none));
      expect(await roles(query)).toEqual(['guest']);
    });

    it('refuses an inner join or a HAVING under OR, on either side and at any depth', () => {
      const query = shared();
      const tagged = () => query.proposal().innerJoin('person.tags', 'tag');
      expect(() => query.anyOf(name(query, 'Cy'), tagged())).toThrow('the inner join "tag"');
      expect(() => query.anyOf(query.allOf(tagged()))).toThrow('Use leftJoin');
      expect(() => query.allOf(tagged()).orWhere('person.id = 3')).toThrow('Use leftJoin');
      expect(() => query.anyOf(query.proposal().andHaving('COUNT(*) > 1'))).toThrow('a HAVING condition');
    });

    it('may have an inner join around its own OR', async () => {
      const query = shared();
      const proposal = query
        .proposal()
        .innerJoin('person.tags', 'tag')
        .andWhere('tag.id = 2')
        .orWhere('person.tenant = 1');
      expect(await ids(query.andWhere(proposal))).toEqual([1, 2, 4]);
    });
  });

  describe.each<[string, (query: SharedQueryBuilder) => Proposal]>([
    ['empty', (query) => query.proposal()],
    ['made of empty ones', (query) => query.allOf(query.anyOf(), query.anyOf(query.proposal()))],
    ['cleared', (query) => role(query, 'guest').innerJoin('person.tags', 'tag').clear()],
    ['only an order', (query) => query.proposal().addOrderBy('person.id')],
    [
      'used',
      (query) => {
        const proposal = role(query, 'guest').innerJoin('person.tags', 'tag');
        query.proposal().andWhere(proposal);
        return proposal;
      },
    ],
  ])('that is %s', (_, make) => {
    it('changes nothing under AND', async () => {
      const query = shared().andWhere('person.tenant = 1');
      expect(await ids(query.andWhere(make(query)).andHaving(make(query)))).toEqual([1, 2, 3]);
    });

    it('changes nothing under OR', async () => {
      const query = shared();
      expect(await ids(query.andWhere(query.anyOf(make(query), name(query, 'Bo'), make(query))))).toEqual([2]);
    });

    it('changes nothing as the only alternative', async () => {
      const query = shared().andWhere('person.tenant = 2');
      expect(await ids(query.andWhere(query.anyOf(make(query))))).toEqual([4, 5]);
    });
  });

  describe('inspecting, clearing and cloning', () => {
    const full = (query: SharedQueryBuilder) =>
      role(query, 'admin')
        .andHaving('COUNT(*) > 9')
        .innerJoin('person.tags', 'tag')
        .addSelect('tag.id')
        .addGroupBy('tag.id')
        .addOrderBy('person.name', 'DESC');

    it.each(PARTS)('clears its %s and nothing else', (part) => {
      const proposal = full(shared());
      expect(held(proposal)).toEqual(PARTS);
      expect(held(proposal.clear(part))).toEqual(PARTS.filter((other) => other !== part));
      expect([proposal.isEmpty(), proposal.clear().isEmpty()]).toEqual([false, true]);
    });

    it('merges only what is left', async () => {
      const query = shared();
      expect(await ids(query.andWhere(full(query).clear('where', 'having', 'select', 'groupBy')))).toEqual([4, 2, 1]);
    });

    it('refuses a change after use, which would be lost', () => {
      const query = shared();
      const proposal = query.proposal();
      query.andWhere(proposal);
      expect(proposal.isUsed()).toBe(true);
      expect(() => proposal.andWhere('person.id = 1')).toThrow('already used');
      expect(() => proposal.clear()).toThrow('already used');
    });

    it('has clones that are unused and independent', async () => {
      const query = shared();
      const admins = role(query, 'admin');
      const first = admins.clone().andWhere('person.tenant = 1');
      const either = query.anyOf(first, name(query, 'Ed'));
      expect([first.isUsed(), admins.isUsed(), first.clone().isUsed()]).toEqual([true, false, false]);
      expect(await ids(query.andWhere(either.orWhere(admins)))).toEqual([1, 4, 5]);
      expect(await ids(query.andWhere(first.clone()))).toEqual([1]);
    });
  });
});
