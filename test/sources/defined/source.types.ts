import type { FullSource, Source } from 'nestjs-apivalk';
import { defineSource, pageOf, type Condition, type SourceQuery } from 'nestjs-apivalk/source';
import type { Store } from './documents/store';
import { fromDocuments } from './documents/from-documents';

// The document source compiles too, and its switches have no default.
export const whole: (store: Store, name: string) => FullSource<Store> = fromDocuments;

export function exhaustive(condition: Condition): unknown {
  switch (condition.kind) {
    case 'and':
    case 'or':
      return condition.conditions;
    case 'not':
    case 'some':
      return condition.condition;
    case 'present':
    case 'in':
    case 'compare':
    case 'match':
    case 'has':
      return condition.field;
    case 'raw':
      return condition.sql;
    default:
      return condition satisfies never;
  }
}

export function forgetful(condition: Exclude<Condition, { kind: 'and' | 'or' | 'not' | 'some' }>): unknown {
  switch (condition.kind) {
    case 'present':
    case 'in':
    case 'compare':
    case 'match':
    case 'raw':
      return undefined;
    default:
      // @ts-expect-error `has` is left
      return condition satisfies never;
  }
}

const read = (query: SourceQuery) => Promise.resolve(pageOf(query, [], { total: 0 }));

export const reading: Source = defineSource({ name: 'fromList', supports: [], read });
// @ts-expect-error without write, it only reads
export const writing: FullSource = defineSource({ name: 'fromList', supports: [], read });
// @ts-expect-error there is no such feature
defineSource({ name: 'fromList', supports: ['txet'], read });

export function changes(query: SourceQuery): void {
  // @ts-expect-error the query is read-only
  query.order = [];
  // @ts-expect-error so are its lists
  query.selection.fields[0] = query.key[0]!;
  // @ts-expect-error and its paginator
  query.paginator.limit = 1;
}
