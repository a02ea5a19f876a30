import { ApiField, ApiRelation, ListQuery, RowScope } from 'nestjs-apivalk';
import { by, resource, useApps } from '../../resource/fixtures';
import { BoardDto, CardDto } from './boards/dtos';
import { useBoards } from './boards/sources';
import { everySource } from './library/sources';
import { as, refusal, writableSources } from './shelter/sources';

const acme = { tenant: 'acme' };
const rows = {
  board: [
    { pk: 1, slug: 'plans', name: 'theirs', tenant: 'ACME' },
    { pk: 2, slug: 'plans', name: 'ours' },
    { pk: 3, slug: 'old', gone: new Date(0) },
  ],
  card: [1, 2, 3].map((pk) => ({ pk, slug: `card${pk}`, boardPk: pk })),
};

describe.each(everySource)('an id that is unique only in a tenant, on the %s source on %s', (kind, engine) => {
  const boards = useBoards(kind, engine);
  beforeAll(() => boards.fill(rows));

  it("gives the tenant's own row and children, at every depth", async () => {
    const { data } = await boards.source('board').list(as(BoardDto, acme, 'include=cards.board.cards'));
    const card = { slug: 'card2', name: '', boardPk: 2 };
    const board = { slug: 'plans', name: 'ours' };
    expect(data).toEqual([{ ...board, cards: [{ ...card, board: { ...board, cards: [card] } }] }]);
  });

  it('gives each of two rows with one id its own children', async () => {
    const { data } = await boards
      .source('board')
      .list(ListQuery.parse(BoardDto, 'include=cards&order_by=name').unscoped());
    expect(data.map(({ name, cards }) => [name, cards.map(({ slug }) => slug)])).toEqual([
      ['ours', ['card2']],
      ['theirs', ['card1']],
    ]);
  });

  it('locks and reads a batch of its own rows', async () => {
    const names = [];
    for await (const { data } of boards.source('board').pages(as(BoardDto, acme), { lock: true }))
      names.push(...data.map(({ name }) => name));
    expect(names).toEqual(['ours']);
  });

  it.each(['Acme', 'acme ', 'acmé'])('shows the tenant "%s" nothing', async (tenant) => {
    expect((await boards.source('board').list(as(BoardDto, { tenant }))).total).toBe(0);
  });
});

describe.each(writableSources)('references on the %s source on %s', (kind, engine) => {
  const boards = useBoards(kind, engine);
  const start = useApps('express');
  beforeEach(() => boards.fill(rows));

  it.each([1, 3, 9])(
    'to the board %i, which is out of reach, are refused before anything is written',
    async (boardPk) => {
      const cards = boards.source('card');
      const statements = await boards.sent(async () => {
        expect(await refusal(cards.create(as(CardDto, acme), { pk: 9, slug: 'new', name: '', boardPk }))).toEqual([
          422,
          'boardPk',
        ]);
        expect(await refusal(cards.update(as(CardDto, acme), 'card2', { boardPk }))).toEqual([422, 'boardPk']);
      });
      expect(statements.filter((sql) => /^(INSERT|UPDATE)/i.test(sql))).toEqual([]);
    },
  );

  it('make a nested path follow the scope and the soft delete of its parent', async () => {
    @RowScope(() => ({ tenant: 'acme' }))
    class ParentDto {
      @ApiField({ id: true, type: 'integer' }) pk!: number;
      @ApiField({ hidden: true }) tenant!: string;
    }
    class ChildDto {
      @ApiField({ id: true, type: 'integer' }) pk!: number;
      @ApiField({ type: 'integer' }) boardPk!: number;
      @ApiRelation(() => ParentDto, { include: false, filter: false }) board?: ParentDto;
    }
    const { send } = await start(resource(ChildDto, boards.source('card'), { path: 'boards/:boardPk/cards' }));
    const outcomes = async (pk: number) => [
      (await send('GET', `/boards/${pk}/cards`, undefined, by('ann'))).body.data.length,
      (await send('GET', `/boards/${pk}/cards/${pk}`)).status,
      (await send('PATCH', `/boards/${pk}/cards/${pk}`, {})).status,
      (await send('DELETE', `/boards/${pk}/cards/${pk}`)).status,
    ];
    expect(await outcomes(2)).toEqual([1, 200, 200, 200]);
    for (const pk of [1, 3]) expect(await outcomes(pk)).toEqual([0, 404, 404, 404]);
  });

  it('are not stored unchecked if the source lacks their relation', async () => {
    class UnmappedDto {
      @ApiField({ id: true, type: 'integer' }) pk!: number;
      @ApiField() name!: string;
      @ApiField({ from: 'level', type: 'integer' }) owner_pk!: number;
      @ApiRelation(() => BoardDto, { include: false, filter: false }) owner?: BoardDto;
    }
    const change = boards.source('card').update(as(UnmappedDto, acme), 2, { owner_pk: 1 });
    await expect(change).rejects.toThrow('UnmappedDto.owner: its source has no such relation');
    expect((await boards.stored('card'))[1].level).toBe(0);
  });
});
