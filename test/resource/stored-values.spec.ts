import { IsInt, IsString } from 'class-validator';
import { ApiField, fromArray } from 'nestjs-apivalk';
import { platforms } from '../support/serve';
import { faults, resource, useApps } from './fixtures';

class LockDto {
  @ApiField() @IsInt() id!: number;
  @ApiField() @IsString() name!: string;
  @ApiField({ writeOnly: true }) @IsString() pin: string = '0000';
  @ApiField({ type: 'json', optional: true, nullable: true }) notes?: unknown;
}

describe.each(platforms)('a resource on %s', (platform) => {
  const start = useApps(platform);

  it('gives a write-only field its initial value on create, and never on PUT', async () => {
    const rows: any[] = [];
    const { send } = await start(resource(LockDto, fromArray(rows), { replace: {} }));
    async function pinAfter(method: string, path: string, pin?: string) {
      expect((await send(method, path, { name: 'Door', pin })).status).toBeLessThan(300);
      return rows[0].pin;
    }
    expect(await pinAfter('POST', '/locks')).toBe('0000');
    expect(await pinAfter('PUT', '/locks/1', '4711')).toBe('4711');
    expect(await pinAfter('PUT', '/locks/1')).toBe('4711');
  });

  it('refuses a number in a json field that it could only store as null', async () => {
    const { send } = await start(resource(LockDto, fromArray([])));
    for (const notes of ['1e999', '{"a":[-1e999]}'])
      expect(faults(await send('POST', '/locks', `{"name":"Door","notes":${notes}}`))).toEqual([422, 'notes']);
    expect((await send('POST', '/locks', { name: 'Door', notes: [1e308] })).body.data.notes).toEqual([1e308]);
  });
});
