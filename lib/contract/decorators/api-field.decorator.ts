import { declareOnProperty } from '../declarations';
import type { FieldOptions } from '../options/field-options';

/**
 * Makes a property a field, and says what its TypeScript type cannot.
 *
 * @example
 * ```ts
 * @ApiField({ from: 'bornOn', type: 'date', nullable: true })
 * born_on!: string | null;
 * ```
 */
export function ApiField(options: FieldOptions = {}): PropertyDecorator {
  return (prototype, property) => declareOnProperty(prototype, property, { kind: 'field', options });
}
