import { Type } from 'class-transformer';
import { ApiField } from 'nestjs-apivalk';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { itUnlessSkipped } from '../../support/layers/skipped';
import { PetDto } from './shelter/dtos';
import { as, useShelter, writableSources } from './shelter/sources';

const pets = as(PetDto);

// The first datetime is in the hour that Los Angeles skips, and the second day follows the first.
const first = {
  name: "'); DROP TABLE pet--",
  keeper: 'é ? $1 :apivalk_0_0 \\ 🦁',
  legs: 0,
  price: '12345678.90',
  chip: '9007199254740993',
  weight: 0.1 + 0.2,
  tame: false,
  born_on: '2026-01-02',
  seen_at: '2026-03-08T02:30:00.120Z',
  fed_at: new Date('2026-11-01T08:30:00.000Z'),
  kind: '1',
  labels: ['a,b', '"', 'NULL', '{}', ''],
  photo: 'AP8Q',
  notes: { a: [1, null, { b: 'c' }], 'd.e': '?' },
  home: { city: 'Oslo', zip: null },
  treats: [{ name: 'Bone', on: '2026-01-01' }],
  colour: 'red',
  size: 0,
};

const second = {
  ...first,
  price: '-0.01',
  chip: '-9223372036854775808',
  weight: 1e21,
  tame: true,
  born_on: '2026-01-01',
  seen_at: '1969-12-31T23:59:59.999Z',
  fed_at: new Date('2026-11-01T09:30:00.000Z'),
  kind: '2',
  labels: [],
  photo: '',
  notes: 'text',
  treats: [],
};

class NoteDto {
  @ApiField() kind!: string;
}

class CallDto extends NoteDto {
  @ApiField() phone!: string;
  @ApiField({ hidden: true }) seen!: boolean;
}

class VisitDto extends NoteDto {
  @ApiField() room!: string;
}

const subTypes = [
  { name: 'call', value: CallDto },
  { name: 'visit', value: VisitDto },
];

class NotedDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() @Type(() => NoteDto, { discriminator: { property: 'kind', subTypes } }) notes!: NoteDto;
}

describe.each(writableSources)('values written to %s (%s)', (kind, engine) => {
  const { source } = useShelter(kind, engine);

  itUnlessSkipped(kind, engine, 'read back as they were given', async () => {
    const { data } = await source().create(pets, first);
    expect(data).toMatchObject(first);
    expect((await source().update(pets, data.id, second)).data).toMatchObject(second);
    expect((await source().list(pets)).data).toMatchObject([second]);
  });

  it('stay as they are when another field changes', async () => {
    const { data } = await source().create(pets, first);
    expect((await source().update(pets, data.id, { legs: 3 })).data).toEqual({ ...data, legs: 3 });
  });

  it('can all be cleared', async () => {
    const { data } = await source().create(pets, first);
    const cleared = Object.fromEntries(
      Object.keys(first).flatMap((name) => (['name', 'legs'].includes(name) ? [] : [[name, null]])),
    );
    expect((await source().update(pets, data.id, cleared)).data).toMatchObject(cleared);
  });

  it("lose a former subtype's fields, apart from those that no client can send", async () => {
    const { data } = await source().create(pets, { name: 'Leo', notes: { kind: 'call', phone: '1', seen: true } });
    await source().update(as(NotedDto), data.id, { notes: { kind: 'visit', room: 'A' } });
    expect((await source().list(pets)).data[0].notes).toEqual({ kind: 'visit', room: 'A', seen: true });
  });

  it('are refused if their offset takes them past the year 9999', async () => {
    await expect(source().create(pets, { name: 'Leo', seen_at: '9999-12-31T23:00:00-05:00' })).rejects.toMatchObject({
      status: 422,
      issues: [{ property: 'seen_at', code: 'out_of_range' }],
    });
  });

  itUnlessSkipped(kind, engine, 'keep their microseconds, and honour an offset', async () => {
    await source().create(pets, { name: 'Leo', seen_at: '2026-01-01T02:00:00.000123+02:00' });
    const found = async (url: string) => (await source().list(as(PetDto, {}, url))).total;
    expect(await found('seen_at[gte]=2026-01-01T00:00:00.000123Z')).toBe(1);
    expect(await found('seen_at[gte]=2026-01-01T00:00:00.000124Z')).toBe(0);
  });
});

// Jest cannot change the zone of its own process.
if (process.env.WRITES_ZONE) {
  it('runs away from UTC', () => expect(new Date(0).getTimezoneOffset()).not.toBe(0));
} else {
  it.each(['America/Los_Angeles', 'Pacific/Auckland'])(
    'gives the same answers under TZ=%s',
    async (TZ) => {
      const jest = [require.resolve('jest/bin/jest'), '-i', '--runTestsByPath', __filename];
      const { stderr } = await promisify(execFile)(process.execPath, jest, {
        env: { ...process.env, TZ, WRITES_ZONE: TZ },
      });
      expect(stderr).toMatch(/Tests: +(\d+ skipped, )?\d+ passed/);
    },
    180_000,
  );
}
