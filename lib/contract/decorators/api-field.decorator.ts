import { declareOnProperty } from '../declarations';
import type { FieldOptions } from '../options/field-options';

/**
 * Declares a DTO property as a field. The options say what its TypeScript type cannot, such as its name in the source.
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
