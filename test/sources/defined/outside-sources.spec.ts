import { defineSource, type SourceFeature } from 'nestjs-apivalk/source';
import { documentDefinition, fromDocuments } from './documents/from-documents';
import { Store } from './documents/store';
import { runSuite } from './run-suite';

describe('the published suite on a document store', () => {
  runSuite({
    create(tables) {
      const store = Store.filled(tables);
      return (table) => fromDocuments(store, table);
    },
  });
});

describe.each<[string, SourceFeature[], string[]]>([
  ['only reads, and has no feature', [], []],
  ['writes, and has no schema', ['text', 'cursors'], ['transaction', 'write', 'aggregate']],
  [
    'follows relations, but not their scopes',
    ['relations', 'includes', 'withDeleted'],
    ['schema', 'transaction', 'write', 'facets'],
  ],
  [
    'writes no relations',
    ['relations', 'relatedScopes', 'includes', 'withDeleted'],
    ['schema', 'transaction', 'write', 'readRelated'],
  ],
])('the published suite on a source that %s', (_, supports, members) => {
  runSuite({
    runs: 10,
    create(given) {
      const tables = structuredClone(given);
      for (const table of supports.includes('withDeleted') ? [] : Object.values<any>(tables)) delete table.softDelete;
      const store = Store.filled(tables);
      return (table) => {
        const whole = documentDefinition(store, table);
        const kept = Object.fromEntries(members.map((member) => [member, whole[member]]));
        return defineSource({ name: 'limited', supports, session: store, read: whole.read, ...kept });
      };
    },
  });
});
