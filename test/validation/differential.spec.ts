import { plainToInstance, Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import { createValidator, type ValidationResult } from '../../lib/validation/create-validator';

class Buyer {
  @v.IsEmail() email!: string;
  @v.IsIn(['DE', 'FR']) country!: string;
  @v.ValidateIf((buyer) => buyer.country === 'DE') @v.Matches(/^\d{5}$/) zip!: string;
}
class Product {
  @v.IsString() @v.Length(2, 5) sku!: string;
}
class Item extends Product {
  @v.IsInt() @v.Min(1) @v.Max(9, { message: '$target.$property: $value is over $constraint1' }) quantity!: number;
  @v.IsOptional() @v.IsNumber() @v.IsPositive() price?: number;
}
// `@IsObject` asks class-validator for what we ask anyway: that a nested object is there, and is no array.
class Order {
  @v.IsObject() @v.ValidateNested() @Type(() => Buyer) customer!: Buyer;
  @v.IsArray()
  @v.ArrayMaxSize(2)
  @v.IsObject({ each: true })
  @v.ValidateNested({ each: true })
  @Type(() => Item)
  items!: Item[];
  @v.IsOptional()
  @v.IsArray()
  @v.ArrayUnique()
  @v.IsString({ each: true })
  @v.MaxLength(3, { each: true })
  tags?: string[];
  @v.IsBoolean() gift!: boolean;
  @v.IsOptional() @v.IsUUID() key?: string;
  @v.IsDefined() @v.IsDateString() due!: string;
}

const junk = fc.constantFrom(
  undefined,
  null,
  '',
  'x',
  '5',
  'DE',
  0,
  -1,
  1.5,
  99,
  true,
  [],
  [null],
  ['x'],
  [[]],
  [{}],
  {},
);

function orders(junkWeight: number) {
  const mostly = (usual: fc.Arbitrary<unknown>) =>
    fc.oneof({ arbitrary: usual, weight: 30 }, { arbitrary: junk, weight: junkWeight });
  const pick = (good: unknown[], ...bad: unknown[]) => mostly(fc.constantFrom(...Array(12).fill(good).flat(), ...bad));
  const item = fc.record({
    sku: pick(['ab'], 'a', 'abcdef'),
    quantity: pick([1, 9], 0, 10),
    price: pick([undefined, 0.5], 0),
    extra: junk,
  });
  return fc.record({
    customer: mostly(
      fc.record({ email: pick(['a@example.com'], 'a@'), country: pick(['DE', 'FR']), zip: pick(['12345'], '1') }),
    ),
    items: mostly(fc.array(mostly(item), { maxLength: 3 })),
    tags: pick([undefined, [], ['a', 'b']], ['a', 'a'], ['long']),
    gift: pick([true, false]),
    key: pick([null, 'AAAAAAAA-0000-4000-8000-000000000000'], 'aaaaaaaa-0000-0000-0000-00000000000g'),
    due: pick(['2026-01-31', '2026-01-31T12:00:00+02:00'], '31.01.2026'),
  });
}

function flatten(errors: v.ValidationError[], prefix = ''): string[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => [
    ...Object.values(constraints).map((message) => `${prefix}${property}: ${message}`),
    ...flatten(children, `${prefix}${property}.`),
  ]);
}

function compare(junkWeight: number, check: (ours: string[], theirs: string[]) => void) {
  const validate = createValidator(Order, { mode: 'create' });
  const seen = { valid: 0, invalid: 0 };
  for (const sample of fc.sample(orders(junkWeight), { seed: 20_260_131, numRuns: 4000 })) {
    const text = JSON.stringify(sample);
    const instance = plainToInstance(Order, JSON.parse(text) as object);
    const theirs = flatten(v.validateSync(instance, { whitelist: true, forbidUnknownValues: false }));
    const { value, issues } = validate(JSON.parse(text)) as ValidationResult;
    expect([text, issues.length === 0]).toEqual([text, theirs.length === 0]);
    if (issues.length === 0) expect(value).toEqual(instance);
    check(
      issues.map(({ property, message }) => `${property}: ${message}`),
      theirs,
    );
    seen[issues.length === 0 ? 'valid' : 'invalid']++;
  }
  expect(Math.min(seen.valid, seen.invalid)).toBeGreaterThan(500);
}

describe('against class-validator', () => {
  it('gives the same verdict, and blames the same fields, whatever the types', () => {
    const roots = (faults: string[]) => new Set(faults.map((fault) => /^\w+/.exec(fault)![0]));
    compare(1, (ours, theirs) => expect(roots(ours)).toEqual(roots(theirs)));
  });

  it('gives the same messages at the same paths where the types are right', () => {
    compare(0, (ours, theirs) => expect(ours.sort()).toEqual(theirs.sort()));
  });
});
