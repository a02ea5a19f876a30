import { fromArray } from 'nestjs-apivalk';
import type { ConformanceTables } from 'nestjs-apivalk/source';
import { fromSql } from 'nestjs-apivalk/sql';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { eachOrSkip } from '../../support/databases';
import { sharedDatabases, sourcesOnEngines } from '../../support/layers/layers';
import { runSuite } from './run-suite';
import { entitiesOf, mappingsOf, replaceRows } from './sql-tables';

describe('the published suite on fromArray', () => {
  const reason = 'batches over an array have no transactions and no locks';
  runSuite({
    skip: {
      'commits each batch that is finished, and rolls back the one that is left': reason,
      'reads the rows of a batch again under their lock': reason,
    },
    create(tables: any) {
      const options: any = {};
      for (const [name, { rows, softDelete }] of Object.entries<any>(tables))
        options[name] = { rows, softDelete, unique: name === 'book' ? ['isbn'] : [], relations: {} };
      for (const name of Object.keys(tables)) {
        for (const [property, { table, on = {}, through, many }] of Object.entries<any>(tables[name].relations)) {
          options[name].relations[property] = { ...options[table], on, inverse: through && `${name}s` };
          const isLinked = (row, other) =>
            through
              ? tables.tagging.rows.some((link) => link[through.own] === row.id && link[through.related] === other.id)
              : Object.entries<any>(on).every(([own, theirs]) => row[own] === other[theirs]);
          for (const row of tables[name].rows) {
            const related = tables[table].rows.filter((other) => isLinked(row, other));
            row[property] = many ? related : (related[0] ?? null);
          }
        }
      }
      return (table) => fromArray(options[table].rows, options[table]);
    },
  });
});

let described: ConformanceTables;
const { connect } = sharedDatabases((engine) => ({ entities: entitiesOf(described, engine) }), 'Asia/Kolkata');

eachOrSkip(sourcesOnEngines(['sql', 'repository']))('the published suite on the %s source on %s', (kind, engine) => {
  runSuite({
    async create(tables) {
      described = tables;
      const { dataSource, client } = await connect(kind, engine);
      await replaceRows(dataSource, engine, tables);
      if (client) return (table) => client.source(table);
      if (kind === 'repository') return (table) => fromTypeOrm(dataSource.getRepository(table));
      const mappings = mappingsOf(tables);
      return (table) =>
        fromSql({
          ...mappings[table],
          dialect: engine,
          database: dataSource,
          execute: (sql, values) => dataSource.query(sql, values),
          transaction: (work) => dataSource.transaction((manager) => work((sql, values) => manager.query(sql, values))),
        });
    },
  });
});
