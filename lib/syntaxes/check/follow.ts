import type { Contract, Relation } from '../../query/fields/contract';

/** A path, followed as far as its relations are open for some use. */
export interface Reached {
  readonly relations: Relation[];
  readonly contract: Contract;
  /** What is left. It is empty when the path names a relation. */
  readonly rest: string;
}

/** A relation that is closed for this use is not followed, so it gives the same error as an unknown name. */
export function follow(root: Contract, path: string, use: 'filter' | 'include'): Reached {
  const relations: Relation[] = [];
  let contract = root;
  let rest = path;
  for (;;) {
    const dot = rest.indexOf('.');
    const relation = contract.relations.get(dot < 0 ? rest : rest.slice(0, dot));
    if (!relation?.[use] || dot === rest.length - 1) return { relations, contract, rest };
    relations.push(relation);
    contract = relation.target;
    rest = dot < 0 ? '' : rest.slice(dot + 1);
  }
}
