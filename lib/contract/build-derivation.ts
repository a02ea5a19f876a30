import type { AccessRule } from '../query/access/identity';
import type { RequestContext } from '../query/access/request-context';
import { DeclarationError } from '../query/errors/errors';
import type { Contract, Derivation, Field } from '../query/fields/contract';
import { findField } from '../query/fields/field-path';
import type { FieldOptions, FieldRule } from './options/field-options';

/** Builds a field's derivation. It follows relations, so it must not run before their contracts can be made. */
export function buildDerivation(contract: Contract, name: string, options: FieldOptions): Derivation | undefined {
  const { count, exists, where, computed, virtual, from } = options;
  if (virtual) return { kind: 'virtual' };
  if (typeof computed === 'function') return { kind: 'computed', sql: computed };

  const counted = count ?? exists;
  if (counted !== undefined) {
    const relation = contract.relations.get(counted);
    if (!relation)
      throw new DeclarationError(
        `${contract.name}.${name}`,
        `"${counted}" is no relation`,
        'Declare it with @ApiRelation',
      );
    const condition = typeof where === 'object' ? () => where : (where as (context: RequestContext) => unknown);
    return { kind: count === undefined ? 'exists' : 'count', relation, where: condition };
  }

  const path = from?.includes('.') && !computed ? findField(contract, from) : undefined;
  const [first, further] = path?.relations ?? [];
  if (!path || !first) return undefined;
  // To an ORM, `shelter.id` is the row's own foreign key, which can be written.
  const isOwnKey = !further && !first.many && !first.write && first.target.id.includes(path.field);
  return isOwnKey ? undefined : { kind: 'related', ...path };
}

export function checkDerivationOptions(where: string, options: FieldOptions): void {
  const origins = (['computed', 'count', 'exists', 'virtual'] as const).filter((option) => options[option]);
  if (origins.length > 1) throw new DeclarationError(where, `it has both ${origins.join(' and ')}`, 'Keep one');
  if (options.where && !options.count && !options.exists)
    throw new DeclarationError(where, 'where is for count and exists', 'Add one of them');
}

/** The rules of a field's `authorize`. */
export function fieldRules(where: string, { authorize }: FieldOptions): Pick<Field, 'readRule' | 'writeRule'> {
  function ruleOf(rule: FieldRule | undefined): AccessRule | undefined {
    if (typeof rule !== 'object') return rule ? {} : undefined;
    const isList = (names: unknown) =>
      names === undefined || (Array.isArray(names) && names.every((name) => typeof name === 'string'));
    if (Object.entries(rule).every(([key, names]) => /^(scopes|permissions|schemes)$/.test(key) && isList(names)))
      return rule;
    throw new DeclarationError(
      where,
      'its authorize is no rule',
      'Give true, lists of scopes, permissions or schemes, or { read, write } of those',
    );
  }
  const keys = typeof authorize === 'object' ? Object.keys(authorize) : [];
  const isSplit = keys.length > 0 && keys.every((key) => key === 'read' || key === 'write');
  const { read, write } = (isSplit ? authorize : { read: authorize, write: authorize }) as Record<
    string,
    FieldRule | undefined
  >;
  return { readRule: ruleOf(read), writeRule: ruleOf(write) };
}
