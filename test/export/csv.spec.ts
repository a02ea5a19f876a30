import { Transform } from 'class-transformer';
import { IsInt, IsOptional } from 'class-validator';
import { ApiField, ApiRelation, fromArray, type Related } from 'nestjs-apivalk';
import { resource, useApps } from '../resource/fixtures';
import { asItIs, download, NoteDto, notes, overriding, reporting, TownDto, ValueDto } from './fixtures';

const start = useApps('express');

/** The cell that a value becomes, as it is written. */
async function cellsOf(...values: unknown[]) {
  const rows = values.map((value, at) => ({ id: at + 1, value }));
  const { get } = await start(resource(ValueDto, fromArray(rows), { export: true }));
  const { text } = await get('/values/export');
  return text
    .slice(0, -2)
    .split(/\r\n\d+,/)
    .slice(1);
}

describe('the cells of a CSV export', () => {
  it('begin with one byte-order mark and one header, and end each line with CRLF', async () => {
    const { origin } = await start(overriding(notes(3), asItIs));
    const bytes = Buffer.from(await (await fetch(`${origin}/notes/export?format=csv`)).arrayBuffer());
    expect(bytes.toString()).toBe('\ufeffid,text\r\n1,note 1\r\n2,note 2\r\n3,note 3\r\n');
  });

  it('are quoted as RFC 4180 asks', async () => {
    expect(await cellsOf('Café', 'a,b', 'say "hi"', 'a\nb', 'a\rb', 'a\r\nb')).toEqual([
      'Café',
      '"a,b"',
      '"say ""hi"""',
      '"a\nb"',
      '"a\rb"',
      '"a\r\nb"',
    ]);
  });

  it('keep text that a spreadsheet would run as text', async () => {
    const formulas = ['=1+1', '+1', '-1+1', '-A1', '@SUM(A1)', '＝1', '＋1', '－1', '＠A', ' =1', '\0=1', '-'];
    expect(await cellsOf(...formulas)).toEqual(formulas.map((text) => `'${text}`));
    expect(await cellsOf('\tx', '\rx', '\n=1', '-1\n')).toEqual([`"'\tx"`, `"'\rx"`, `"'\n=1"`, `"'-1\n"`]);
  });

  it('are quoted where another separator could start a formula', async () => {
    expect(await cellsOf('a;=1', 'a\t=1')).toEqual(['"a;=1"', '"a\t=1"']);
  });

  it('keep negative numbers, decimals and bigints as numbers', async () => {
    class SumDto {
      @ApiField() @IsInt() id!: number;
      @ApiField() weight!: number;
      @ApiField({ type: 'decimal', scale: 2 }) price!: string;
      @ApiField({ type: 'bigint' }) serial!: string;
    }
    const rows = [{ id: -1, weight: -1.5e-9, price: -12.5, serial: '-9007199254740993' }];
    const server = await start(resource(SumDto, fromArray(rows), { export: true }));
    expect((await download(server, '/sums/export'))[1]).toBe('-1,-1.5e-9,-12.50,-9007199254740993');
  });

  it('are empty for NULL, and hold JSON for objects and arrays', async () => {
    expect(await cellsOf(null, true, false, 0, ['=1', 2], { a: null })).toEqual([
      '',
      'true',
      'false',
      '0',
      '"[""=1"",2]"',
      '"{""a"":null}"',
    ]);
  });

  it('hold a Date as JSON does', async () => {
    const at = new Date('2026-01-02T03:04:05.006Z');
    const server = await start(overriding(notes(1), async (query, list) => (await list(query)).map(() => ({ at }))));
    expect(await download(server, '/notes/export')).toEqual(['at', '2026-01-02T03:04:05.006Z']);
  });

  it('never leave a line empty', async () => {
    const server = await start(resource(ValueDto, fromArray([{ id: 1, value: null }]), { export: true }));
    expect(await download(server, '/values/export?fields=value')).toEqual(['value', '""']);
  });
});

describe('the columns of a CSV export', () => {
  class HouseDto {
    @ApiField() @IsInt() id!: number;
    @ApiField() @IsOptional() street?: string;
    @ApiRelation(() => TownDto) town?: Related<TownDto>;
    @ApiRelation(() => [NoteDto]) notes?: Related<NoteDto>[];
  }
  class OwnerDto {
    @ApiField() @IsInt() id!: number;
    @ApiRelation(() => HouseDto) house?: Related<HouseDto>;
  }
  const oslo = { id: 7, name: 'Oslo' };
  const owners = [
    { id: 1, house: null },
    { id: 2, house: { id: 5, street: 'Main', town: null, notes: [] } },
    { id: 3, house: { id: 6, street: 'Side', town: oslo, notes: notes(1) } },
  ];
  const startOwners = () => start(resource(OwnerDto, fromArray(owners), { export: { batchSize: 1 } }));

  it('include the fields of to-one relations, even if the first rows have none', async () => {
    expect(await download(await startOwners(), '/owners/export?include=house.town')).toEqual([
      'id,house.id,house.street,house.town.id,house.town.name',
      '1,,,,',
      '2,5,Main,,',
      '3,6,Side,7,Oslo',
    ]);
  });

  it('follow the order of fields', async () => {
    const lines = await download(await startOwners(), '/owners/export?fields=house.town.name,house.street,id');
    expect([lines[0], lines[3]]).toEqual(['house.town.name,house.street,id', 'Oslo,Side,3']);
  });

  it('hold a to-many relation as JSON in one cell', async () => {
    expect(await download(await startOwners(), '/owners/export?fields=id,house.notes.id')).toEqual([
      'id,house.notes',
      '1,',
      '2,[]',
      '3,"[{""id"":1}]"',
    ]);
  });

  it('have their header when no row matches', async () => {
    const server = await start(overriding([], asItIs));
    expect(await download(server, '/notes/export?include=town')).toEqual(['id,text,town.id,town.name']);
    expect(await download(server, '/notes/export?format=ndjson')).toEqual([]);
  });

  it('are those of mapped rows, with formulas in the header kept as text', async () => {
    const server = await start(
      overriding(notes(3), async (query, list) => (await list(query)).map(({ id }) => ({ '=A1': id, 'a,b': -id }))),
    );
    expect(await download(server, '/notes/export')).toEqual([`'=A1,"a,b"`, '1,-1', '2,-2', '3,-3']);
  });

  it('fail rather than drop a property that only later rows have', async () => {
    const { reported, options } = reporting();
    const late = async (query, list) => (await list(query)).map(({ id }) => (id > 2 ? { id, late: 1 } : { id }));
    const { get } = await start(overriding(notes(3), late), { options });
    expect((await get('/notes/export')).status).toBe(500);
    expect(reported[0]!.message).toContain('has "late", which the first batch lacked');
  });

  it('have output transforms applied, without the fields that only these read', async () => {
    class CardDto {
      @ApiField() @IsInt() id!: number;
      @ApiField() @Transform(({ value, obj }) => `${obj.id}:${value.slice(-2)}`, { toPlainOnly: true }) pin!: string;
      @ApiRelation(() => TownDto) @Transform(({ value }) => value?.name ?? null, { toPlainOnly: true }) town?: any;
    }
    const rows = [
      { id: 1, pin: '1234', town: null },
      { id: 2, pin: '5678', town: oslo },
    ];
    const server = await start(resource(CardDto, fromArray(rows), { export: { batchSize: 1 } }));
    expect(await download(server, '/cards/export?fields=pin,town')).toEqual(['pin,town', '1:34,', '2:78,Oslo']);
  });
});
