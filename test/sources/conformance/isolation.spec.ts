import { apiKeyAuthenticator, Authorize, Resource, ResourceController } from 'nestjs-apivalk';
import { captureLog, useApps } from '../../auth/fixtures';
import { randomFrom, runs, seed, times } from '../../support/random';
import { claims, dtosOf, generateRequest, generateShape, generateWorlds, isVisible } from './boards/generate';
import { useBoards, type Table, type Tables } from './boards/sources';
import { everySource } from './library/sources';

const start = useApps('fastify');
const auth = { authenticators: [apiKeyAuthenticator({ verify: (id) => ({ id, claims }) })] };
const CASES = 4 * runs;

describe.each(everySource)('rows and fields that the caller may not see, on the %s source on %s', (kind, engine) => {
  const boards = useBoards(kind, engine);
  const writes = kind !== 'builder';
  const offset = everySource.findIndex((each) => each.join() === [kind, engine].join());

  it.each(times(CASES, (at) => seed + CASES * offset + at))(
    'change no response, and no write changes them (%i)',
    async (caseSeed) => {
      const random = randomFrom(caseSeed);
      const shape = generateShape(random);
      const dtos = dtosOf(shape);
      const requests = times(50, () => generateRequest(random, shape, writes));
      const { lines, application } = captureLog();
      let lastPk = 0;

      function controller(table: Table, path: string) {
        @Authorize()
        @Resource<any>(dtos[table], {
          path,
          aggregates: { sum: ['level'] },
          ...(!writes && { operations: ['list', 'view'] }),
        })
        class RowsController extends ResourceController<any> {
          constructor() {
            super(boards.source(table));
          }
          override create(input, context) {
            return super.create({ ...input, ...claims, pk: ++lastPk }, context);
          }
        }
        return RowsController;
      }
      const tables = ['board', 'card', 'label'] as const;
      const controllers = [
        ...tables.map((table) => controller(table, `${table}s`)),
        controller('card', 'boards/:boardPk/cards'),
      ];
      const { send } = await start({
        controllers,
        options: { auth, pagination: { strategy: shape.strategy as never } },
        application,
      });

      async function responsesIn(world: Tables) {
        await boards.fill(world);
        lastPk = 100;
        const unseenRows = () =>
          Promise.all(
            tables.map(async (table) =>
              (await boards.stored(table)).filter(
                ({ pk }) => pk < 100 && !isVisible(shape, world, table, world[table][pk - 1]),
              ),
            ),
          );
        const before = await unseenRows();
        const responses = [];
        for (const [method, path, body] of requests) {
          const { status, text, headers } = await send(method, path, body, { 'x-api-key': 'ann' });
          responses.push({
            request: [method, path, body],
            status,
            text,
            headers: [...headers].filter(([name]) => name !== 'date'),
          });
        }
        expect(await unseenRows()).toEqual(before);
        return responses;
      }

      const [first, second] = generateWorlds(random, shape);
      const responses = await responsesIn(first);
      expect(lines).toEqual([]);
      expect(responses.filter(({ status, text }) => status < 300 && text.includes('"name"')).length).toBeGreaterThan(3);
      expect(await responsesIn(second)).toEqual(responses);
    },
  );
});
