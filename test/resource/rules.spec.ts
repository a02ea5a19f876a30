import { ConflictException } from '@nestjs/common';
import {
  Action,
  ApiField,
  ApiFilter,
  apiKeyAuthenticator,
  ApiRelation,
  Authorize,
  Resource,
  ResourceController,
  RowScope,
  Searchable,
  Sortable,
  sql,
} from 'nestjs-apivalk';
import { useApps } from '../auth/fixtures';
import { useBoards } from '../sources/conformance/boards/sources';
import { everySource } from '../sources/conformance/library/sources';

const start = useApps('fastify');
const verify = (id: string) => ({ id, permissions: id === 'editor' ? ['editor'] : [] });
const auth = { authenticators: [apiKeyAuthenticator({ verify })] };
const as = (id: string, headers = {}) => ({ 'x-api-key': id, ...headers });

class NamedDto {
  @ApiField({ type: 'integer', id: true }) pk!: number;
  @ApiField() @Searchable() name!: string;
}

@RowScope(() => ({ level: 0 }))
class LabelDto extends NamedDto {
  @ApiField({ type: 'integer' }) level!: number;
}

@RowScope(({ identity }) => ({ tenant: identity?.id }), { on: ['create', 'update', 'delete'] })
class CardDto extends NamedDto {
  @ApiField({ hidden: true }) tenant!: string;
  @ApiField({ optional: true, authorize: { permissions: ['editor'] } })
  @ApiFilter()
  @Sortable()
  @Searchable()
  secret!: string;
  @ApiField({ type: 'integer', optional: true, authorize: { write: { permissions: ['editor'] } } }) level!: number;
  @ApiField({ count: 'labels' }) @Sortable() labelCount!: number;
  @ApiField({ exists: 'labels', where: ({ identity }) => ({ name: identity?.id }) }) @ApiFilter() mine!: boolean;
  @ApiField({ from: 'board.name', nullable: true, type: 'string' }) boardName!: string | null;
  @ApiField({ from: 'labels.name', type: ['string'] }) labelNames!: string[];

  @ApiRelation(() => NamedDto, { include: false }) board?: NamedDto;
  @ApiRelation(() => [LabelDto], { include: false }) labels?: LabelDto[];
}

describe.each(everySource.filter(([kind]) => kind !== 'builder'))('rules on the %s source on %s', (kind, engine) => {
  const boards = useBoards(kind, engine);

  async function serve(options = {}, dto: any = CardDto) {
    await boards.fill({
      board: [{ pk: 1, name: 'Plans' }],
      card: [
        { pk: 1, name: 'one', tenant: 'ann', secret: 'zebra', boardPk: 1 },
        { pk: 2, name: 'two', tenant: 'editor', boardPk: null },
      ],
      label: [
        { pk: 1, name: 'ann' },
        { pk: 2, name: 'bob' },
        { pk: 3, name: 'unseen', level: 1 },
      ],
      link: [
        { cardPk: 1, labelPk: 1 },
        { cardPk: 1, labelPk: 3 },
        { cardPk: 2, labelPk: 2 },
        { cardPk: 2, labelPk: 1 },
      ],
    });
    const committed: string[] = [];
    @Authorize()
    @Resource<any>(dto, { path: 'cards', ...options })
    class CardsController extends ResourceController<any> {
      constructor() {
        super(boards.source('card'));
      }
      @Action('rename')
      async rename(id, context) {
        await context.source.transaction(async (source) => {
          await source.update(context.query, id, { name: 'renamed' });
          context.afterCommit(() => void committed.push(`renamed ${id}`));
          if (context.identity.id === 'editor') throw new ConflictException('Not now');
        });
      }
    }
    const app = await start({ controllers: [CardsController], options: { auth } });
    const column = async (query: string, name: string, caller: string) =>
      (await app.get(`/cards?${query}`, as(caller))).body.data.map((row) => row[name]);
    return { ...app, column, committed };
  }

  it('lets anyone read a row, and only its owner write it', async () => {
    const { get, send } = await serve();
    expect((await get('/cards/1', as('bob'))).status).toBe(200);
    expect((await send('PATCH', '/cards/1', { name: 'x' }, as('bob'))).status).toBe(403);
    expect((await send('DELETE', '/cards/1', undefined, as('bob'))).status).toBe(403);
    expect((await send('PATCH', '/cards/9', { name: 'x' }, as('bob'))).body.message).toBe('No card has this id');
    expect((await send('PATCH', '/cards/1', { name: 'mine' }, as('ann'))).status).toBe(200);
    expect(await boards.stored('card')).toMatchObject([{ name: 'mine', gone: false }, { name: 'two' }]);
  });

  it('keeps a guarded field from rows, searches, filters and sorts', async () => {
    const { get, column } = await serve();
    expect(await column('search=zebra', 'secret', 'editor')).toEqual(['zebra']);
    expect(await column('search=zebra', 'pk', 'ann')).toEqual([]);
    expect(await column('', 'secret', 'ann')).toEqual([undefined, undefined]);
    for (const query of ['secret=zebra', 'order_by=secret', 'fields=secret'])
      expect((await get(`/cards?${query}`, as('ann'))).status).toBe(403);
  });

  it('refuses a change to a guarded field, but not its readable value sent back', async () => {
    const { send } = await serve();
    const refused = await send('PATCH', '/cards/1', { level: 2 }, as('ann'));
    expect([refused.status, refused.text]).toEqual([403, expect.stringContaining('level')]);
    expect((await send('PATCH', '/cards/1', { level: 0 }, as('ann'))).status).toBe(200);
    // A right guess must look like a wrong one.
    expect((await send('PATCH', '/cards/1', { secret: 'zebra' }, as('ann'))).status).toBe(403);
    expect((await send('PATCH', '/cards/2', { level: 2 }, as('editor'))).body.data.level).toBe(2);
  });

  it('derives fields from the related rows in scope, for each caller anew', async () => {
    const { column } = await serve();
    expect(await column('order_by=-labelCount', 'labelCount', 'ann')).toEqual([2, 1]);
    expect(await column('', 'boardName', 'ann')).toEqual(['Plans', null]);
    expect(await column('', 'labelNames', 'ann')).toEqual([['ann'], ['ann', 'bob']]);
    expect(await column('', 'mine', 'ann')).toEqual([true, true]);
    expect(await column('', 'mine', 'bob')).toEqual([false, true]);
    expect(await column('', 'mine', 'unseen')).toEqual([false, false]);
    expect(await column('mine=false', 'pk', 'bob')).toEqual([1]);
  });

  if (kind !== 'array')
    it('computes a field for each caller anew', async () => {
      class ScoredDto extends NamedDto {
        @ApiField({ type: 'integer', computed: ({ identity }) => sql`LENGTH(${identity?.id})` }) score!: number;
      }
      const { column } = await serve({}, ScoredDto);
      expect([await column('', 'score', 'ann'), await column('', 'score', 'editor')]).toEqual([
        [3, 3],
        [6, 6],
      ]);
    });

  it("runs an action's afterCommit only when its writes are kept", async () => {
    const { send, committed } = await serve();
    expect((await send('POST', '/cards/1/rename', undefined, as('ann'))).body.data.name).toBe('renamed');
    expect((await send('POST', '/cards/2/rename', undefined, as('editor'))).status).toBe(409);
    expect((await send('POST', '/cards/2/rename', undefined, as('ann'))).status).toBe(403);
    expect(await boards.stored('card')).toMatchObject([{ name: 'renamed' }, { name: 'two' }]);
    expect(committed).toEqual(['renamed 1']);
  });

  it('takes envelopes, a partial PUT and a 204', async () => {
    const envelope = { one: 'card', many: 'cards', total: 'count', body: 'card' };
    const { get, send } = await serve({ envelope, update: { method: 'PUT' }, delete: { status: 204 } });
    const { body } = await send('PUT', '/cards/2', { card: { secret: 'new' } }, as('editor'));
    expect(body).toEqual({ card: expect.objectContaining({ name: 'two', secret: 'new' }) });
    expect(await send('DELETE', '/cards/2', undefined, as('editor'))).toMatchObject({ status: 204, text: '' });
    expect((await get('/cards', as('ann'))).body).toMatchObject({ cards: [{ pk: 1 }], count: 1 });
  });
});
