import { ListQuery } from 'nestjs-apivalk';
import { BookDto } from './library/dtos';
import { shelf } from './library/rows';
import { everySource, useLibrary } from './library/sources';

describe.each(everySource)('resuming batches of the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, shelf);
  const query = (url = 'id[gt]=0&order_by=-price') => ListQuery.parse(BookDto, url, { cursorSecret: 'secret' });

  async function walk(options: object, asked = query()) {
    const batches: { ids: number[]; cursor?: string }[] = [];
    for await (const { data, cursor } of library.source().pages<any>(asked, { size: 2, ...options }))
      batches.push({ ids: data.map(({ id }) => id), cursor });
    return batches;
  }

  it.each([{}, { transaction: true }, { lock: true }])(
    "goes on after each batch's cursor, with %j",
    async (options) => {
      const all = await walk({ ...options, after: null });
      expect(all.map(({ ids }) => ids)).toEqual([[2, 5], [1, 4], [3]]);
      for (const [at, { cursor }] of all.entries())
        expect(await walk({ ...options, after: cursor })).toEqual(all.slice(at + 1));
    },
  );

  it('refuses a cursor of another order, and one that leads backwards', async () => {
    const refusal = { status: 422, issues: [expect.objectContaining({ code: 'invalid_cursor' })] };
    const [{ cursor }] = await walk({});
    await expect(walk({ after: cursor }, query('order_by=price'))).rejects.toMatchObject(refusal);
    const { previousCursor } = await library.source().list(query().paginate({ cursor }));
    await expect(walk({ after: previousCursor })).rejects.toMatchObject(refusal);
  });
});
