// Times one valid order of 10 items through ValidationPipe and through our validator.
import 'reflect-metadata';
import { ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsEmail,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';
import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { createValidator } from '../node_modules/nestjs-apivalk/dist/validation/create-validator.js';

const ROUNDS = 15;
const CALLS = 2000;

function dto(properties) {
  class Dto {}
  for (const [name, [type, ...decorators]] of Object.entries(properties)) {
    Reflect.decorate([...decorators, Reflect.metadata('design:type', type)], Dto.prototype, name);
  }
  return Dto;
}

const Customer = dto({
  name: [String, IsString(), MaxLength(80)],
  email: [String, IsEmail()],
  country: [String, IsIn(['DE', 'FR', 'NO'])],
});
const Item = dto({
  sku: [String, IsString(), MaxLength(20)],
  quantity: [Number, IsInt(), Min(1)],
  price: [Number, IsNumber(), Min(0)],
});
const Order = dto({
  customer: [Customer, ValidateNested(), Type(() => Customer)],
  items: [Array, IsArray(), ValidateNested({ each: true }), Type(() => Item)],
  note: [String, IsOptional(), IsString()],
});

const order = {
  customer: { name: 'Example Ltd', email: 'orders@example.com', country: 'DE' },
  items: Array.from({ length: 10 }, (_, index) => ({ sku: `SKU-${index}`, quantity: index + 1, price: 9.5 })),
};

const pipe = new ValidationPipe({ transform: true, whitelist: true });
const validate = createValidator(Order, { mode: 'create' });
const contenders = {
  ValidationPipe: () => pipe.transform(order, { type: 'body', metatype: Order }),
  'nestjs-apivalk': () => validate(order),
};
assert.deepEqual(validate(order), { value: await contenders.ValidationPipe(), issues: [] });

// They take turns, so that a busy machine slows both.
const samples = Object.keys(contenders).map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, run] of Object.values(contenders).entries()) {
    const start = performance.now();
    for (let call = 0; call < CALLS; call++) await run();
    samples[index].push(((performance.now() - start) * 1000) / CALLS);
  }
}

const medians = samples.map((times) => times.sort((a, b) => a - b)[ROUNDS >> 1]);
console.log(`Node ${process.version}, ${cpus()[0].model}; median of ${ROUNDS} rounds of ${CALLS}`);
Object.keys(contenders).forEach((name, index) =>
  console.log(`${name.padEnd(16)}${medians[index].toFixed(1).padStart(8)} µs`),
);
console.log(`${(medians[0] / medians[1]).toFixed(1)} times as fast`);
