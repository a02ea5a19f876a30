import { toOpenApi31 } from '../../lib/openapi/to-openapi-31';
import { ref } from './documents';

// Swagger 12 converts these itself, so no app in this suite would show a fault here.
describe('toOpenApi31', () => {
  it.each([
    [
      { type: 'string', enum: ['a'], nullable: true },
      { type: ['string', 'null'], enum: ['a', null] },
    ],
    [{ type: 'object', allOf: [ref('A')], nullable: true }, { anyOf: [{ allOf: [ref('A')] }, { type: 'null' }] }],
    [
      { minimum: 0, exclusiveMinimum: true, maximum: 5, exclusiveMaximum: false },
      { exclusiveMinimum: 0, maximum: 5 },
    ],
    [
      { properties: { default: { type: 'integer', nullable: true } } },
      { properties: { default: { type: ['integer', 'null'] } } },
    ],
    [{ example: { nullable: true } }, { example: { nullable: true } }],
  ])('turns %j into %j', (schema, expected) => {
    toOpenApi31(schema);
    expect(schema).toEqual(expected);
  });
});
