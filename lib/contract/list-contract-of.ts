import { DeclarationError } from '../query/errors/errors';
import type { Class, Contract, Field } from '../query/fields/contract';
import { isSecret } from '../query/fields/field-path';
import { facetFilters } from '../query/rows/facets';
import { contractOf } from './contract-of';
import { verifyFacet } from './verify-facet';
import { verifyRules } from './verify-rules';

const verified = new WeakSet<Contract>();

/** The contract of a DTO whose rows are sent. It throws at once for any mistake in the DTO or in its relations. */
export function listContractOf(dto: Class): Contract {
  const contract = contractOf(dto);
  const reached = reachableContracts(contract, verified);
  reached.forEach(verify);
  reached.forEach((each) => verified.add(each));
  return contract;
}

/** A contract and those that its relations lead to, apart from those that are `done`. */
export function reachableContracts(root: Contract, done: Pick<WeakSet<Contract>, 'has'>): Contract[] {
  const found = new Set(done.has(root) ? [] : [root]);
  for (const contract of found) {
    for (const { target } of contract.relations.values()) if (!done.has(target)) found.add(target);
  }
  return [...found];
}

function verify(contract: Contract): void {
  for (const field of contract.fields.values()) {
    if (!field.declared && !isSecret(field)) {
      const fix =
        'Add @ApiField() to send it, @ApiField({ writeOnly: true }) to only accept it, or @ApiField({ hidden: true })';
      throw new DeclarationError(
        `${contract.name}.${field.name}`,
        "it has only class-validator's decorators, so it is unclear whether clients may see it",
        fix,
      );
    }
    verifyType(contract, field, []);
  }
  if (contract.id.length === 0) {
    throw new DeclarationError(
      contract.name,
      'it has no id, so its rows have no certain order',
      'Mark a unique field with @ApiField({ id: true })',
    );
  }
  for (const { name, array, type } of contract.id) {
    if (array || ['json', 'byte', 'binary'].includes(type)) {
      throw new DeclarationError(
        `${contract.name}.${name}`,
        'an id must have an order',
        'Use an integer, bigint, UUID or string',
      );
    }
  }
  void [contract.filters, contract.sorts, contract.searchable, contract.searchedWithoutAccents, contract.ownership];
  refuseEndlessIncludes(contract, []);
  verifyRules(contract);
  for (const filter of facetFilters(contract)) verifyFacet(contract, filter);
}

function verifyType(contract: Contract, field: Field, above: readonly Contract[]): void {
  const where = `${contract.name}.${field.name}`;
  const { nested } = field;
  if (!field.typed && !field.hidden) {
    const fix = field.array ? "type: ['string']" : "type: 'string'";
    throw new DeclarationError(
      where,
      'its type is unknown, as TypeScript does not reflect unions, array items or interfaces',
      `State it, as in @ApiField({ ${fix} })`,
    );
  }
  if (!nested || field.hidden || above.includes(nested)) return;
  if (nested.fields.size === 0)
    throw new DeclarationError(
      where,
      `its class ${nested.name} has no fields`,
      "Decorate that class's properties, or state a type such as 'json'",
    );
  for (const inner of nested.fields.values()) verifyType(nested, inner, [...above, nested]);
}

function refuseEndlessIncludes(contract: Contract, above: readonly Contract[]): void {
  for (const { name, include, target } of contract.relations.values()) {
    if (include !== 'always') continue;
    if (target === contract || above.includes(target)) {
      throw new DeclarationError(
        `${contract.name}.${name}`,
        'always including it never ends',
        "Remove include: 'always' from one relation of the circle",
      );
    }
    refuseEndlessIncludes(target, [...above, contract]);
  }
}
