import { ApiField, ApiFilter, fromArray } from 'nestjs-apivalk';
import { resource, useApps } from '../resource/fixtures';

class BillDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField({ type: 'decimal', optional: true }) @ApiFilter() total?: string;
  @ApiField({ type: 'bigint', optional: true }) @ApiFilter() serial?: string;
}

const start = useApps('express');

test.each([
  ['total', '7'.repeat(1000), true],
  ['total', '7'.repeat(1100), false],
  ['serial', '7'.repeat(1100), false],
  ['total', '1e-40', true],
  ['total', '1e400', false],
  ['total', '1e-999', false],
])('%s takes a number of bounded digits and exponent, in a body and in a filter (%#)', async (name, value, isTaken) => {
  const { get, send } = await start(resource(BillDto, fromArray([])));
  for (const { body } of [await send('POST', '/bills', { [name]: value }), await get(`/bills?${name}=${value}`)])
    expect(body.errors?.map(({ code }) => code)).toEqual(isTaken ? undefined : ['out_of_range']);
});

test('a body cannot grow much by its exponents', async () => {
  const { send } = await start(resource(BillDto, fromArray([])));
  expect((await send('POST', '/bills', { total: '1e41' })).body.errors[0].message).toBe(
    'total must have an exponent from -40 to 40',
  );
});
