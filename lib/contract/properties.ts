import { LINK } from '../platform/class-validator/mapped-types';
import { rulesOf, type ValidationRule } from '../platform/class-validator/rules';
import { apiPropertyOf, documentedProperties } from '../platform/swagger/api-properties';
import type { Class } from '../query/fields/contract';
import { recordedIn, withSources, type RecordedDeclaration } from './declarations';

/** All that the decorators of every library say about one property. */
export interface Property {
  readonly dto: Class;
  readonly name: string;
  readonly declarations: readonly RecordedDeclaration[];
  readonly rules: readonly ValidationRule[];
  readonly swagger: Readonly<Record<string, unknown>> | undefined;
  /** Whether a mapped type left it out. It then stays as a hidden field, for row scopes and the id. */
  readonly omitted: boolean;
}

/** A DTO's properties, and the classes that they were declared on. */
export function propertiesOf(dto: Class): { properties: Property[]; origins: Class[] } {
  const properties = ownProperties(dto);
  const declarations = properties.flatMap((property) => property.declarations).sort((a, b) => b.sequence - a.sequence);
  const origins = [...new Set([...withSources(dto), ...declarations.map(({ owner }) => owner)])];

  for (const origin of origins) {
    if (origin === dto || dto.prototype instanceof origin) continue;
    const absent = ownProperties(origin).filter(({ name }) => !properties.some((property) => property.name === name));
    properties.push(...absent.filter(isDeclared).map((property) => ({ ...property, omitted: true })));
  }
  return { properties, origins };
}

/** Whether it has one of our decorators or `@ApiProperty`. */
export function isDeclared({ declarations, swagger }: Property): boolean {
  return swagger !== undefined || declarations.length > 0;
}

/** A mapped type has no reflected types, but the class that it was made from has. */
export function reflectedType({ dto, name, declarations }: Property): unknown {
  const owners = [dto, ...declarations.map(({ owner }) => owner)];
  return owners
    .map((owner): unknown => Reflect.getMetadata('design:type', owner.prototype as object, name))
    .find(Boolean);
}

function ownProperties(dto: Class): Property[] {
  const rules = rulesOf(dto).filter(({ propertyName }) => propertyName !== LINK);
  const inherited = (rule: ValidationRule) => Number(rule.target !== dto);
  const names = [...new Set(rules.toSorted((a, b) => inherited(b) - inherited(a)).map((rule) => rule.propertyName))];
  // No metadata has the order of all properties. A property with only `@ApiProperty` goes after the previous documented
  // one.
  documentedProperties(dto).forEach((name, at, documented) => {
    if (!names.includes(name)) names.splice(names.indexOf(documented[at - 1] ?? '') + 1, 0, name);
  });

  return names.map((name) => {
    const own = rules.filter((rule) => rule.propertyName === name);
    return {
      dto,
      name,
      declarations: [...new Set(own.flatMap((rule) => recordedIn(rule) ?? []))].sort((a, b) => a.sequence - b.sequence),
      rules: own.filter((rule) => !recordedIn(rule)),
      swagger: apiPropertyOf(dto, name),
      omitted: false,
    };
  });
}
