import { Controller, Get } from '@nestjs/common';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsInt, IsOptional } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  fromArray,
  List,
  Page,
  Returns,
  Sortable,
  type ListQuery,
} from 'nestjs-apivalk';
import { faults, resource, useApps } from '../resource/fixtures';
import { platforms } from '../support/serve';

const masked = Transform(({ value }) => `**${value.slice(-2)}`, { toPlainOnly: true });

class CardDto {
  @ApiField() @masked number!: string;
  @ApiField() @Exclude() pin!: string;
}

@Exclude()
class PetDto {
  @ApiField() @Expose() id!: number;
  @ApiField() chip!: string;
}

class UserDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiField() @Transform(({ value }) => value.trim()) name!: string;
  @ApiField() @IsOptional() @Exclude({ toPlainOnly: true }) hash?: string;
  @ApiField() @IsOptional() @Expose({ groups: ['admin'] }) email?: string;
  @ApiField() @masked phone!: string;
  @ApiField()
  @IsOptional()
  @Transform(({ value, obj }) => `${value} ${obj.name}`, { toPlainOnly: true })
  title?: string;
  @ApiField({ type: () => CardDto }) @IsOptional() @Type(() => CardDto) card?: CardDto;
  @ApiRelation(() => [PetDto], { include: 'always' }) pets?: PetDto[];
}

const stored = () => ({
  id: 1,
  name: 'Ann',
  hash: 'secret',
  email: 'secret',
  phone: '5550142',
  title: 'Dr',
  card: { number: '41119', pin: 'secret' },
  pets: [{ id: 7, chip: 'secret' }],
});
const sent = { id: 1, name: 'Ann', phone: '**42', title: 'Dr Ann', card: { number: '**19' }, pets: [{ id: 7 }] };

@Controller('own')
class OwnController {
  @Get('source') source(@List(UserDto) query: ListQuery<UserDto>) {
    return fromArray([stored()]).list(query);
  }

  @Get('of') of(@List(UserDto) query: ListQuery<UserDto>) {
    return Page.of(query, [stored()]);
  }

  @Get('mapped') async mapped(@List(UserDto) query: ListQuery<UserDto>) {
    return (await fromArray([stored()]).list(query)).map((user) => ({ ...user }));
  }

  @Get('again') async again(@List(UserDto) query: ListQuery<UserDto>) {
    return Page.of(query, (await fromArray([stored()]).list(query)).data);
  }

  @Get('returns') @Returns(UserDto) returns() {
    return stored();
  }
}

describe.each(platforms)("class-transformer's output rules on %s", (platform) => {
  const start = useApps(platform);
  const app = (rows = [stored()]) => start([OwnController, resource(UserDto, fromArray(rows))]);

  test.each(['/users', '/own/source', '/own/of', '/own/mapped', '/own/again'])('hold once in %s', async (path) => {
    const { get } = await app();
    expect((await get(path)).body.data).toEqual([sent]);
  });

  test('hold in a record and under @Returns', async () => {
    const { get, send } = await app();
    expect((await get('/own/returns')).body).toEqual(sent);
    expect((await get('/users/1')).body.data).toEqual(sent);
    expect((await send('PATCH', '/users/1', { phone: '5550199' })).body.data).toEqual({ ...sent, phone: '**99' });
  });

  test.each(['/users', '/users/1', '/own/of'])(
    'a transform sees the fields that %s was not asked for',
    async (path) => {
      const { get } = await app();
      expect([(await get(`${path}?fields=title`)).body.data].flat()).toEqual([{ title: 'Dr Ann', pets: [{ id: 7 }] }]);
    },
  );

  test.each(['hash', 'email', 'pets.chip'])('fields=%s is refused', async (name) => {
    const { get } = await app();
    expect(faults(await get(`/users?fields=${name}`))).toEqual([422, 'fields']);
  });

  test('a field that is excluded only from output is stored, and what is masked is stored whole', async () => {
    const rows = [];
    const { send } = await app(rows);
    const { status, text } = await send('POST', '/users', {
      name: ' Bo ',
      hash: 'secret',
      phone: '5550177',
      title: 'Mr',
    });
    expect([status, text.includes('secret')]).toEqual([201, false]);
    expect(rows).toEqual([expect.objectContaining({ name: 'Bo', hash: 'secret', phone: '5550177' })]);
  });

  test('the ETag tells nothing of what is excluded or masked', async () => {
    const tagOf = async (changes) =>
      (await (await app([{ ...stored(), ...changes }])).get('/users/1')).headers.get('etag');
    const tag = await tagOf({});
    expect(await tagOf({ hash: 'other', email: 'other', phone: '1111142' })).toBe(tag);
    expect(await tagOf({ phone: '5550143' })).not.toBe(tag);
  });

  test('a filter on an excluded field stops the boot', async () => {
    class LeakyDto {
      @ApiField() id!: number;
      @ApiFilter() @Exclude() hash!: string;
    }
    await expect(async () => start(resource(LeakyDto, fromArray([])))).rejects.toThrow(/LeakyDto.hash.*@Exclude/);
  });
});
