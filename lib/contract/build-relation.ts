import { outputRulesOf } from '../platform/class-transformer/rules';
import { DeclarationError } from '../query/errors/errors';
import type { Class, Contract, Relation } from '../query/fields/contract';
import { ofKind } from './declarations';
import { withLazy } from './lazy';
import type { RelationOptions } from './options/relation-options';
import type { Property } from './properties';

export function buildRelation(
  { dto, name, declarations, omitted }: Property,
  contractOf: (dto: Class) => Contract,
): Relation {
  const fail = (problem: string, fix: string) => new DeclarationError(`${dto.name}.${name}`, problem, fix);
  const declared = ofKind(declarations, 'relation');
  const options = declared.reduce<RelationOptions>((merged, { options }) => ({ ...merged, ...options }), {});
  const result = declared.at(-1)!.target();
  const [type] = [result].flat();
  const many = Array.isArray(result);

  if (typeof type !== 'function')
    throw fail('its target is not a class', 'Write @ApiRelation(() => OtherDto), or () => [OtherDto] for many');
  if (declarations.some(({ kind }) => kind !== 'relation')) {
    throw fail(
      'a relation cannot be a field too',
      `Keep @ApiRelation alone here, and put the others on the fields of ${type.name}`,
    );
  }
  if (options.limit !== undefined && !(many && Number.isInteger(options.limit) && options.limit > 0)) {
    throw fail('limit is a positive number of children', 'Use it on a to-many relation only');
  }
  if (options.refine && !many) throw fail('refine chooses among children', 'Use it on a to-many relation only');

  if (options.write !== undefined && options.write !== 'link' && options.write !== 'nested')
    throw fail(`"${String(options.write)}" is no way to write it`, "Use 'link' or 'nested'");
  if ((options.by !== undefined || options.create) && options.write !== 'link')
    throw fail('by and create are for links', "Add write: 'link'");

  const output = outputRulesOf(dto, name);
  const isSent = !omitted && !output.withheldBy;
  const known = {
    name,
    from: options.from ?? name,
    many,
    include: isSent && (options.include ?? true),
    filter: !omitted && (options.filter ?? isSent),
    search: !omitted && (options.search ?? false),
    outputTransform: output.transform,
    limit: options.limit,
    refine: options.refine ?? false,
    authorize: options.authorize === true ? {} : options.authorize || undefined,
    write: omitted ? undefined : options.write,
    by: options.by,
    create: options.create ?? false,
    nullable: options.nullable ?? true,
    description: options.description,
  };
  return withLazy(known, { target: () => contractOf(type) });
}
