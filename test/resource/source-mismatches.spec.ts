import { ApiField, ApiRelation, Public } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { DataSource, EntitySchema } from 'typeorm';
import { captureLog } from '../auth/fixtures';
import { resource, useApps } from './fixtures';

const Note = new EntitySchema<any>({
  name: 'Note',
  columns: { id: { type: 'integer', primary: true, generated: true }, text: { type: 'text' } },
});

class NoteDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() text!: string;
}

const start = useApps('express');
const database = new DataSource({ type: 'sqljs', entities: [Note] });
beforeAll(() => database.initialize());
afterAll(() => database.destroy());

async function logOf(dto) {
  const controller = resource(dto, fromTypeOrm(database.getRepository(Note)));
  Public()(controller);
  const { lines, application } = captureLog();
  await start(controller, { application });
  return lines;
}

describe("a resource's DTO at boot", () => {
  test('gets no message if it fits its entity', async () => {
    expect(await logOf(NoteDto)).toEqual([]);
  });

  test('gets one message for each field and relation that the entity lacks', async () => {
    class WiderDto extends NoteDto {
      @ApiField() title!: string;
      @ApiRelation(() => [NoteDto]) replies?: NoteDto[];
    }
    expect(await logOf(WiderDto)).toEqual([
      expect.stringContaining('WiderDto.title does not fit its source'),
      expect.stringContaining('WiderDto.replies does not fit its source'),
    ]);
  });

  test('gets a message for a required column that nothing fills', async () => {
    class NarrowDto {
      @ApiField({ type: 'integer' }) id!: number;
    }
    expect(await logOf(NarrowDto)).toEqual([expect.stringContaining('NarrowDto has no field for Note.text')]);
  });
});
