import { IsInt, IsString } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  fromArray,
  OwnedBy,
  Resource,
  ResourceController,
  RowScope,
} from 'nestjs-apivalk';
import { platforms } from '../support/serve';
import { by, faults, resource, useApps } from './fixtures';

class PlainDto {
  @ApiField() @IsInt() id!: number;
  @ApiFilter() @IsString() text!: string;
  @ApiField() @IsString() owner!: string;
}

@RowScope(({ identity }) => (identity?.permissions.includes('admin') ? RowScope.all() : { owner: identity?.id }))
class NoteDto extends PlainDto {}

const notes = () => [
  { id: 1, text: 'a', owner: 'ann' },
  { id: 2, text: 'b', owner: 'bo' },
  { id: 3, text: 'c', owner: null },
];

const ids = ({ body }: { body: any }) => body.data.map(({ id }) => id);

describe.each(platforms)('on %s', (platform) => {
  const start = useApps(platform);
  const serve = (dto: any, rows: object[] = notes()) =>
    start(resource(dto, fromArray(rows), { path: 'notes', replace: {} }));

  describe('@RowScope', () => {
    it("hides another's rows from every operation", async () => {
      const rows = notes();
      const { send, get } = await serve(NoteDto, rows);
      expect(ids(await get('/notes', by('ann')))).toEqual([1]);
      expect((await get('/notes/2', by('ann'))).body).toEqual((await get('/notes/9', by('ann'))).body);
      for (const method of ['PATCH', 'PUT', 'DELETE'])
        expect((await send(method, '/notes/2', { text: 'x', owner: 'ann' }, by('ann'))).status).toBe(404);
      expect(rows).toEqual(notes());
    });

    it('refuses a guest on every operation', async () => {
      const { send } = await serve(NoteDto);
      for (const [method, path] of [
        ['GET', ''],
        ['GET', '/1'],
        ['POST', ''],
        ['PATCH', '/1'],
        ['DELETE', '/1'],
      ]) {
        const { status, headers } = await send(method!, `/notes${path}`);
        expect([status, headers.has('www-authenticate')]).toEqual([401, true]);
      }
    });

    it('fills in a required field, for those callers whose scope fixes it', async () => {
      const { send } = await serve(NoteDto);
      expect((await send('POST', '/notes', { text: 'x' }, by('ann'))).body.data.owner).toBe('ann');
      expect(faults(await send('POST', '/notes', { text: 'x' }, by('ann:admin')))).toEqual([422, 'owner']);
      expect((await send('POST', '/notes', { text: 'x', owner: 'bo' }, by('ann:admin'))).body.data.owner).toBe('bo');
    });

    it('refuses another value, and takes the same one', async () => {
      const { send } = await serve(NoteDto);
      for (const [method, path] of [
        ['POST', '/notes'],
        ['PATCH', '/notes/1'],
        ['PUT', '/notes/1'],
      ] as const) {
        expect(faults(await send(method, path, { text: 'x', owner: 'bo' }, by('ann')))).toEqual([422, 'owner']);
        expect((await send(method, path, { text: 'x', owner: 'ann' }, by('ann'))).status).toBeLessThan(300);
      }
    });

    it('keeps a nullable field of the scope that a PUT leaves out', async () => {
      class LooseDto extends NoteDto {
        @ApiField({ nullable: true, optional: true }) override owner: string = undefined as never;
      }
      const { send } = await serve(LooseDto);
      expect((await send('PUT', '/notes/1', { text: 'x' }, by('ann'))).body.data).toEqual({
        id: 1,
        text: 'x',
        owner: 'ann',
      });
    });

    it("does not take a field's initial value for the client's", async () => {
      class InitialDto extends NoteDto {
        override owner = 'nobody';
      }
      const { send } = await serve(InitialDto);
      const owner = async (method: string, path: string, key: string) =>
        (await send(method, path, { text: 'x' }, by(key))).body.data?.owner;
      expect(await owner('POST', '/notes', 'ann')).toBe('ann');
      expect(await owner('PUT', '/notes/1', 'ann')).toBe('ann');
      expect(await owner('POST', '/notes', 'ann:admin')).toBe('nobody');
    });

    it('checks the input of a method that has no source', async () => {
      @Resource(NoteDto, { operations: ['update'] })
      class Notes extends ResourceController<NoteDto> {
        override async update(id: number, input: NoteDto) {
          return { ...input, id };
        }
      }
      expect(faults(await (await start(Notes)).send('PATCH', '/notes/1', { owner: 'bo' }, by('ann')))).toEqual([
        422,
        'owner',
      ]);
    });

    it('fills in a hidden field, whatever the client or an initialiser says', async () => {
      class SecretDto extends NoteDto {
        @ApiField({ hidden: true }) override owner: string = 'nobody';
      }
      const rows: object[] = [];
      const { send } = await serve(SecretDto, rows);
      expect((await send('POST', '/notes', { text: 'x', owner: 'bo' }, by('ann'))).body.data).toEqual({
        id: 1,
        text: 'x',
      });
      expect(rows).toEqual([{ id: 1, text: 'x', owner: 'ann' }]);
    });

    it('holds for the includes of a view', async () => {
      class FolderDto {
        @ApiField() @IsInt() id!: number;
        @ApiRelation(() => [NoteDto]) notes?: NoteDto[];
      }
      const { get } = await serve(FolderDto, [{ id: 1, notes: notes() }]);
      expect((await get('/notes/1?include=notes', by('bo'))).body.data.notes).toEqual([notes()[1]]);
    });
  });

  describe('@OwnedBy', () => {
    @OwnedBy('owner')
    class OwnedDto extends PlainDto {}

    it("lists the caller's rows, the others, or all", async () => {
      const { get } = await serve(OwnedDto);
      const lists = await Promise.all(
        ['scope=mine', 'scope=others', 'scope=all', '', 'scope=others&text=b'].map((query) =>
          get(`/notes?${query}`, by('ann')),
        ),
      );
      expect(lists.map(ids)).toEqual([[1], [2, 3], [1, 2, 3], [1, 2, 3], [2]]);
      expect(faults(await get('/notes?scope=theirs', by('ann')))).toEqual([422, 'scope']);
    });

    it('asks a guest to sign in, except for all', async () => {
      const { get } = await serve(OwnedDto);
      const answers = await Promise.all(['mine', 'others', 'all'].map((scope) => get(`/notes?scope=${scope}`)));
      expect(answers.map(({ status }) => status)).toEqual([401, 401, 200]);
    });

    it('takes other names, and another value for the caller', async () => {
      @OwnedBy('owner', { names: { mine: 'own' }, owner: (identity) => identity.permissions[0] })
      class RenamedDto extends PlainDto {}
      const { get } = await start(
        resource(RenamedDto, fromArray(notes()), { path: 'notes', parameters: { scope: 'whose' } }),
      );
      expect(ids(await get('/notes?whose=own', by('ann:bo')))).toEqual([2]);
      expect(faults(await get('/notes?whose=mine', by('ann:bo')))).toEqual([422, 'whose']);
    });

    it('never widens a row scope', async () => {
      @OwnedBy('owner')
      class BothDto extends NoteDto {}
      const { get } = await serve(BothDto);
      expect([ids(await get('/notes?scope=all', by('ann'))), ids(await get('/notes?scope=others', by('ann')))]).toEqual(
        [[1], []],
      );
    });
  });
});
