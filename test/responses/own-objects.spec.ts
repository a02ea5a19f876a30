import { Controller, Get } from '@nestjs/common';
import {
  ApiField,
  ApiRelation,
  fromArray,
  List,
  Page,
  Resource,
  ResourceController,
  Returns,
  RowScope,
  type ListQuery,
} from 'nestjs-apivalk';
import { captureLog } from '../auth/fixtures';
import { by, useApps } from '../resource/fixtures';
import { platforms } from '../support/serve';

@RowScope(({ identity }) => ({ owner: identity?.id }))
class NoteDto {
  @ApiField() id!: number;
  @ApiField({ from: 'ownerId', hidden: true }) owner!: string;
}

class SalaryDto {
  @ApiField() id!: number;
}

class TeamDto {
  @ApiField() id!: number;
  @ApiField({ from: 'label' }) name!: string;
  @ApiRelation(() => [NoteDto], { from: 'memos' }) notes?: NoteDto[];
  @ApiRelation(() => [SalaryDto], { authorize: { permissions: ['admin'] } }) salaries?: SalaryDto[];
}

const team = () => ({
  id: 1,
  label: 'Red',
  name: 'internal',
  memos: [
    { id: 1, ownerId: 'ann' },
    { id: 2, ownerId: 'bo' },
  ],
  salaries: [{ id: 9 }],
});

@Controller('own')
class OwnController {
  @Get('one') @Returns(TeamDto) one() {
    return team();
  }

  @Get('of') of(@List(TeamDto) query: ListQuery<TeamDto>) {
    return Page.of(query, [team()]);
  }

  @Get('unclear') @Returns(TeamDto) unclear() {
    return { ...team(), memos: [{ id: 2 }] };
  }
}

@Resource(TeamDto, { operations: ['view'] })
class TeamsController extends ResourceController<TeamDto> {
  constructor() {
    super(fromArray([team()]));
  }

  override async view(id, context) {
    if (id !== 1) return team();
    const row = await super.view(id, context);
    return { ...row, notes: row.notes?.map((note) => ({ ...note })) };
  }
}

describe.each(platforms)("objects from the app's code on %s", (platform) => {
  const start = useApps(platform);
  const app = (setup = {}) => start([OwnController, TeamsController], setup);

  test.each([
    ['ann', { notes: [{ id: 1 }] }],
    ['bo:admin', { notes: [{ id: 2 }], salaries: [{ id: 9 }] }],
  ])('@Returns follows `from`, and sends %s only the related rows that they may see', async (caller, related) => {
    const { get } = await app();
    expect((await get('/own/one', by(caller))).body).toEqual({ id: 1, name: 'Red', ...related });
  });

  test('@Returns leaves out the relations that a guest may not use', async () => {
    const { get } = await app();
    expect((await get('/own/one')).body).toEqual({ id: 1, name: 'Red' });
  });

  test.each(['/own/of', '/teams/1', '/teams/2'])('%s follows `from` and the row scope of a relation', async (path) => {
    const { get } = await app();
    const { data } = (await get(`${path}?include=notes`, by('bo'))).body;
    expect([data].flat()).toEqual([{ id: 1, name: 'Red', notes: [{ id: 2 }] }]);
    expect((await get(`${path}?include=salaries`, by('bo'))).status).toBe(403);
  });

  test('a related row that lacks the field of its scope is not sent', async () => {
    const { lines, application } = captureLog();
    const { get } = await app({ application });
    expect((await get('/own/unclear', by('ann'))).status).toBe(500);
    expect(lines.join()).toMatch(/NoteDto.*owner/);
  });
});
