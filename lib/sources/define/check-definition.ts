import { DeclarationError } from '../../query/errors/errors';
import { everyFeature } from './features';
import { lacks } from './lacks';
import type { SourceDefinition } from './source-definition';

/** Refuses a definition that contradicts itself. */
export function checkDefinition<Session, Handle>(definition: SourceDefinition<Session, Handle>): void {
  const { name, supports, schema } = definition;
  const fail = (problem: string, fix: string) => new DeclarationError(name, problem, fix);
  if (typeof definition.read !== 'function') throw fail('it has no read', 'Give its definition one');
  if (typeof supports?.find !== 'function')
    throw fail('it does not say what it supports', 'Give its definition supports, which may be []');
  const unknown = supports.find((feature) => !everyFeature.includes(feature));
  if (unknown !== undefined)
    throw fail(`it supports "${unknown}", which is no feature`, `Use ${everyFeature.join(', ')}`);

  if (definition.readForLock && !definition.transaction)
    throw lacks(definition, 'transaction', 'lock rows without transactions');
  if (!definition.write) return;
  if (!definition.transaction) throw lacks(definition, 'transaction', 'write without transactions');
  if (schema?.softDeletes && !supports.includes('withDeleted'))
    throw fail('it deletes softly, and so must be able to read deleted rows', "Add 'withDeleted' to supports");
  if (supports.includes('relationWrites') && !(schema && supports.includes('relations')))
    throw fail('it cannot write relations that it cannot follow', "Give it a schema, and add 'relations' to supports");
}
