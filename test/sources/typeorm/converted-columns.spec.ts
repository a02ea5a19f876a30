import { ApiField, ApiFilter, ListQuery, Sortable } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { engines, useDatabase } from '../../support/databases';

const dollars = { to: (amount) => String(amount), from: (text) => Number(text.replace(/[$,]/g, '')) };

// A column, the field's type, what two rows store, and what is sent for them. The first is the greater.
const cases = {
  postgres: [
    [{ type: 'money' }, 'number', ['1234.5', '-7.25'], [1234.5, -7.25]],
    [{ type: 'money' }, 'decimal', ['1234.5', '900'], ['1234.50', '900.00']],
    [{ type: 'money', transformer: dollars }, 'number', ['1234.5', '900'], [1234.5, 900]],
    [{ type: 'boolean' }, 'integer', ['true', 'false'], [1, 0]],
    [{ type: 'bit', length: 4 }, 'integer', ["'1010'", "'0011'"], [10, 3]],
    [{ type: 'json' }, 'string', ["'[2]'", "'[1]'"], ['[2]', '[1]']],
    [{ type: 'xml' }, 'string', ["'<b/>'", "'<a/>'"], ['<b/>', '<a/>']],
    [{ type: 'point' }, 'string', ["'(1,2)'", "'(0,1)'"], ['(1,2)', '(0,1)']],
    [{ type: 'circle' }, 'string', ["'<(1,2),3>'", "'<(0,1),3>'"], ['<(1,2),3>', '<(0,1),3>']],
  ],
  mariadb: [[{ type: 'bit' }, 'integer', ['1', '0'], [1, 0]]],
};

for (const engine of ['postgres', 'mariadb'] as const) {
  (engines.includes(engine) ? describe : describe.skip)(
    `columns that are converted to their fields' types, on ${engine}`,
    () => {
      const columns = Object.fromEntries(cases[engine].map(([column], at) => [`v${at}`, column]));
      const entity = new EntitySchema<any>({
        name: 'odd',
        columns: { id: { type: 'int', primary: true }, ...columns },
      });
      const database = useDatabase(engine, { entities: [entity] });

      beforeAll(async () => {
        const row = (at: number) => `(${at + 1}, ${cases[engine].map(([, , stored]) => stored[at]).join(', ')})`;
        await database.dataSource.query(`INSERT INTO odd VALUES ${row(0)}, ${row(1)}`);
      });

      it.each<any>(cases[engine].map(([column, type, , sent], at) => [column, type, sent, at]))(
        'reads, finds, sorts and walks %j as %s',
        async (_column, type, sent, at) => {
          class OddDto {
            @ApiField({ type: 'integer' }) id!: number;
            @ApiField({ type, from: `v${at}` }) @ApiFilter() @Sortable() value!: unknown;
          }
          const source = fromTypeOrm(database.dataSource.getRepository(entity));
          const values = async (url: string) =>
            (await source.list(ListQuery.parse(OddDto, url))).data.map(({ value }) => value);

          expect(await values('')).toEqual(sent);
          expect(await values(`value[eq]=${encodeURIComponent(sent[0])}`)).toEqual([sent[0]]);
          expect(await values(`value[lt]=${encodeURIComponent(sent[0])}`)).toEqual([sent[1]]);
          const walked: unknown[] = [];
          for await (const { data } of source.pages(ListQuery.for(OddDto).orderBy('value'), { size: 1 }))
            walked.push(data[0].value);
          expect(walked).toEqual(sent.toReversed());
        },
      );
    },
  );
}
