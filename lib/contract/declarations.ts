import 'reflect-metadata';
import { getMetadataStorage, type MetadataStorage } from 'class-validator';
import type { Class } from '../query/contract';
import type { PaginateOptions } from '../query/paging/paginate-options';
import type { RequestContext } from '../query/request-context';
import type { FieldOptions } from './decorators/api-field.decorator';
import type { ClassFilterOptions } from './decorators/api-filter.decorator';
import type { RelationOptions } from './decorators/api-relation.decorator';
import type { OwnedByOptions } from './decorators/owned-by.decorator';
import type { SortRuleOptions } from './decorators/sortable.decorator';

/** What one decorator recorded. */
export type Declaration =
  | { readonly kind: 'field'; readonly options: FieldOptions }
  | { readonly kind: 'filter'; readonly options: Partial<ClassFilterOptions> }
  | { readonly kind: 'sort'; readonly options: Partial<SortRuleOptions> }
  | { readonly kind: 'search' }
  | { readonly kind: 'relation'; readonly target: () => Class | readonly [Class]; readonly options: RelationOptions }
  | { readonly kind: 'paginate'; readonly options: PaginateOptions }
  | { readonly kind: 'scope'; readonly scope: (context: RequestContext) => unknown }
  | { readonly kind: 'owner'; readonly field: string; readonly options: OwnedByOptions }
  /** Ties a property to a class with declarations of its own. */
  | { readonly kind: 'origin' };

export type Recorded<Kind extends Declaration['kind'] = Declaration['kind']> = Extract<Declaration, { kind: Kind }> & {
  readonly owner: Class;
  /** Rises with each decorator that runs, so a subclass's come after its parent's. */
  readonly sequence: number;
};

export type ValidationRule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

export const PAGINATE = 'apivalk:paginate';
const RULE_PREFIX = 'apivalk:';

const onClasses = new WeakMap<object, Recorded[]>();
let sequence = 0;

/**
 * `PickType`, `OmitType` and `PartialType` copy class-validator's rules and no custom metadata, so each declaration is
 * stored as a rule. class-validator skips types that it does not know, and a unique type is never overridden.
 */
export function declareOnProperty(prototype: object, property: string | symbol, declaration: Declaration): void {
  const recorded = { ...declaration, owner: prototype.constructor, sequence: ++sequence };
  const rule = {
    type: RULE_PREFIX + sequence,
    target: recorded.owner,
    propertyName: property,
    constraints: [recorded],
    groups: [],
    always: true,
  };
  getMetadataStorage().addValidationMetadata(rule as unknown as ValidationRule);
}

export function declareOnClass(owner: Class, declaration: Declaration): void {
  onClasses.set(owner, [...(onClasses.get(owner) ?? []), { ...declaration, owner, sequence: ++sequence }]);
  // Whichever properties a mapped type picks, they lead back to this class and so to its row scope.
  const names = new Set([...rulesOf(owner).map((rule) => rule.propertyName), ...documentedProperties(owner)]);
  for (const name of names) declareOnProperty(owner.prototype as object, name, { kind: 'origin' });
}

export function declareOnEither(declaration: Declaration): PropertyDecorator & ClassDecorator {
  return (target: object, property?: string | symbol) => {
    if (property === undefined) declareOnClass(target as Class, declaration);
    else declareOnProperty(target, property, declaration);
  };
}

/** The declarations on some classes and their ancestors, in the order in which they ran. */
export function classDeclarations(classes: readonly Class[]): Recorded[] {
  const found = new Set<Recorded>();
  for (const start of classes) {
    for (let type: unknown = start; type; type = Object.getPrototypeOf(type))
      onClasses.get(type)?.forEach((recorded) => found.add(recorded));
  }
  return [...found].sort((a, b) => a.sequence - b.sequence);
}

export function ofKind<Kind extends Declaration['kind']>(
  declarations: readonly Recorded[],
  kind: Kind,
): Recorded<Kind>[] {
  return declarations.filter((recorded) => recorded.kind === kind) as Recorded<Kind>[];
}

/** class-validator's rules and our own, inherited ones included. */
export function rulesOf(dto: Class): ValidationRule[] {
  return getMetadataStorage().getTargetValidationMetadatas(dto, '', false, false);
}

/** The declaration that a rule carries, if it is one of ours. */
export function recordedIn(rule: ValidationRule): Recorded | undefined {
  return rule.type.startsWith(RULE_PREFIX) ? (rule.constraints[0] as Recorded) : undefined;
}

/** The properties with `@ApiProperty`. */
export function documentedProperties(dto: Class): string[] {
  const names = Reflect.getMetadata('swagger/apiModelPropertiesArray', dto.prototype as object) as string[] | undefined;
  return (names ?? []).map((name) => name.slice(1));
}
