import 'reflect-metadata';
import { LINK, linkMappedTypes } from '../platform/class-validator/mapped-types';
import { rulesOf, storeAsRule, storedInRule, type ValidationRule } from '../platform/class-validator/rules';
import type { RequestContext } from '../query/access/request-context';
import type { Class, WriteKind } from '../query/fields/contract';
import type { PaginateOptions } from '../query/paging/paginate-options';
import type { FieldOptions } from './options/field-options';
import type { ClassFilterOptions } from './options/filter-options';
import type { OwnedByOptions } from './options/owned-by-options';
import type { RelationOptions } from './options/relation-options';
import type { SearchOptions } from './options/search-options';
import type { SortRuleOptions } from './options/sort-options';

/** What one decorator recorded. */
export type Declaration =
  | { readonly kind: 'field'; readonly options: FieldOptions }
  | { readonly kind: 'filter'; readonly options: Partial<ClassFilterOptions> }
  | { readonly kind: 'sort'; readonly options: Partial<SortRuleOptions> }
  | { readonly kind: 'search'; readonly options: SearchOptions }
  | { readonly kind: 'relation'; readonly target: () => Class | readonly [Class]; readonly options: RelationOptions }
  | { readonly kind: 'paginate'; readonly options: PaginateOptions }
  | {
      readonly kind: 'scope';
      readonly scope: (context: RequestContext) => unknown;
      readonly on: readonly WriteKind[] | undefined;
    }
  | { readonly kind: 'owner'; readonly field: string; readonly options: OwnedByOptions }
  /** Ties a mapped type to the class that it was made from. */
  | { readonly kind: 'origin' };

export type RecordedDeclaration<Kind extends Declaration['kind'] = Declaration['kind']> = Extract<
  Declaration,
  { kind: Kind }
> & {
  readonly owner: Class;
  /** Rises with each decorator that runs, so a subclass's come after its parent's. */
  readonly sequence: number;
};

const onClasses = new WeakMap<object, RecordedDeclaration[]>();
let sequence = 0;
let isLinking = false;

export function declareOnProperty(prototype: object, property: string | symbol, declaration: Declaration): void {
  const owner = prototype.constructor;
  storeAsRule(owner, property, { ...declaration, owner, sequence: ++sequence });
}

export function declareOnClass(owner: Class, declaration: Declaration): void {
  onClasses.set(owner, [...(onClasses.get(owner) ?? []), { ...declaration, owner, sequence: ++sequence }]);
  if (isLinking) return;
  isLinking = true;
  // Whichever properties a mapped type takes, it leads back to this class and so to its row scope.
  linkMappedTypes((source) =>
    classDeclarations(withSources(source)).length > 0
      ? { kind: 'origin', owner: source, sequence: ++sequence }
      : undefined,
  );
}

/** A class, and all that it was made from by mapped types, the latest first. */
export function withSources(dto: Class): Class[] {
  const links = rulesOf(dto).flatMap((rule) => (rule.propertyName === LINK && recordedIn(rule)) || []);
  return [
    ...new Set([dto, ...links.sort((a, b) => b.sequence - a.sequence).flatMap(({ owner }) => withSources(owner))]),
  ];
}

export function declareOnEither(declaration: Declaration): PropertyDecorator & ClassDecorator {
  return (target: object, property?: string | symbol) => {
    if (property === undefined) declareOnClass(target as Class, declaration);
    else declareOnProperty(target, property, declaration);
  };
}

/** The declarations on some classes and their ancestors, in the order in which they ran. */
export function classDeclarations(classes: readonly Class[]): RecordedDeclaration[] {
  const found = new Set<RecordedDeclaration>();
  for (const start of classes) {
    for (let type: unknown = start; type; type = Object.getPrototypeOf(type))
      onClasses.get(type)?.forEach((recorded) => found.add(recorded));
  }
  return [...found].sort((a, b) => a.sequence - b.sequence);
}

export function ofKind<Kind extends Declaration['kind']>(
  declarations: readonly RecordedDeclaration[],
  kind: Kind,
): RecordedDeclaration<Kind>[] {
  return declarations.filter((recorded) => recorded.kind === kind) as RecordedDeclaration<Kind>[];
}

/** The declaration that a rule carries, if it is one of ours. */
export function recordedIn(rule: ValidationRule): RecordedDeclaration | undefined {
  return storedInRule(rule) as RecordedDeclaration | undefined;
}
