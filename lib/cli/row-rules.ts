import { contractOf } from '../contract/contract-of';
import type { RoutePlan } from '../pipeline/route-plan';
import { readRulesOf } from '../query/access/field-rules';
import type { Contract } from '../query/fields/contract';
import { isSecret } from '../query/fields/field-path';
import { bulkOperations } from '../resource/bulk/bulk-operations';
import { writeKindOf } from '../resource/operations';

export interface RowRules {
  /** The row scopes that apply to the route: `PostDto`, or `PostDto on update` for one that limits only writes. */
  readonly rowScopes: readonly string[];
  /** Such as `review (read, write)`. */
  readonly guardedFields: readonly string[];
}

/** What limits a route's rows and fields beyond its own access rule. */
export function rowRulesOf({ list, resource, returns, inputs }: RoutePlan): RowRules {
  const listed = resource?.contract ?? list?.definition.contract;
  const operations = resource?.bulk
    ? bulkOperations[resource.bulk.operation].singles
    : resource
      ? [resource.operation]
      : [];
  const kinds = operations.flatMap((operation) => writeKindOf(operation) ?? []);
  const rowScopes = [
    ...(listed?.rowScopes.length ? [listed.name] : []),
    ...kinds
      .filter((kind) => listed!.writeScopes.some(({ on }) => on.includes(kind)))
      .map((kind) => `${listed!.name} on ${kind}`),
  ];

  const sent = [listed, returns?.success?.contract].filter((each) => each !== undefined);
  const taken = [
    ...(resource?.body ? [resource.contract] : []),
    ...inputs.filter(({ source }) => source === 'body').map(({ dto }) => contractOf(dto)),
  ];
  const uses = new Map<string, Set<string>>();
  const note = (contracts: readonly Contract[], use: 'read' | 'write') => {
    for (const field of contracts.flatMap(({ fields }) => [...fields.values()])) {
      const isGuarded =
        use === 'read' ? readRulesOf(field).length > 0 && !isSecret(field) : field.writeRule && !field.readOnly;
      if (isGuarded) uses.set(field.name, (uses.get(field.name) ?? new Set<string>()).add(use));
    }
  };
  note(sent, 'read');
  note(taken, 'write');
  return { rowScopes, guardedFields: [...uses].map(([name, each]) => `${name} (${[...each].join(', ')})`) };
}
