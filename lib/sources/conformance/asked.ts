import { ListQuery } from '../../list-query';
import type { Class } from '../../query/fields/contract';
import type { BaseListOptions } from '../../syntaxes/list-options';
import { dtos, type DtoName } from './dtos';

/** The fields that the tests name in code. Each DTO has some of them. */
export interface Fields {
  id: number;
  title: string;
  year: number;
  age: number;
  text: string;
}

export type Query = ListQuery<Fields>;

const identity = { id: 'tester', scheme: 'test', scopes: [], permissions: [], claims: { tenant: 'acme' } };

/** A query, with the label that describes it when a test fails. */
export class Asked {
  constructor(
    readonly table: string,
    readonly query: Query,
    readonly label: string,
  ) {}

  with(change: (query: Query) => Query, words: string): Asked {
    return new Asked(this.table, change(this.query), `${this.label}, ${words}`);
  }

  withDeleted(which: 'include' | 'only' = 'include'): Asked {
    return this.with((query) => query.withDeleted(which), `withDeleted('${which}')`);
  }
}

/** A request of a caller whose row scope on each table is `tenant = 'acme'`. */
export function scoped(
  name: DtoName,
  parameters: Readonly<Record<string, string | number>> = {},
  options: Pick<BaseListOptions, 'strategy' | 'count'> = {},
): Asked {
  const [dto, table] = dtos[name];
  const pairs = Object.entries(parameters).map(([key, value]): [string, string] => [key, String(value)]);
  const url = new URLSearchParams([...new Map([['limit', '100'], ...pairs])]).toString();
  const query = ListQuery.parse(dto as Class as Class<Fields>, url, { ...options, context: { identity } });
  const words = [...pairs, ...Object.entries(options)].map((pair) => pair.join('=')).join('&');
  return new Asked(table, query, `${name} for tenant "acme"${words && ` ?${words}`}`);
}

/** The same request without row scopes. */
export function unscoped(...request: Parameters<typeof scoped>): Asked {
  const { table, query, label } = scoped(...request);
  return new Asked(table, query.unscoped(), label.replace(' for tenant "acme"', ''));
}
