import type { App, Exported } from '../workspace/app';
import { testAppOf } from './test-app';

interface Parts {
  readonly subject: string;
  readonly module: Exported;
  readonly route: string;
  readonly database: readonly string[];
}

/** A spec that passes under Jest and Vitest alike. */
export function createSpec(app: App, path: string, { subject, module, route, database }: Parts): void {
  const { imports, head, start } = testAppOf(app, [], { TypeOrmModule: '@nestjs/typeorm' });
  app.create(
    path,
    { ...imports, [module.name]: module.path },
    `describe('${subject}', () => {
  let app: INestApplication;
  let api: ReturnType<typeof request>;

  beforeEach(async () => {
    const module = await Test.createTestingModule({
      imports: [
        ApivalkModule.forRoot(),
        TypeOrmModule.forRoot({ ${database.join(', ')} }),
        ${module.name},
      ],
    }).compile();
${start}
    await api.post('/${route}').send({ name: 'First' }).expect(201);
    await api.post('/${route}').send({ name: 'Second' }).expect(201);
  });

  afterEach(() => app.close());

  it('filters the list', async () => {
    const response = await api.get('/${route}?name[contains]=sec').expect(200);
    expect(response.body).toMatchObject({ data: [{ name: 'Second' }] });
  });

  it('updates a row', async () => {
    await api.patch('/${route}/1').send({ name: 'Renamed' }).expect(200);
    const response = await api.get('/${route}/1').expect(200);
    expect(response.body).toMatchObject({ data: { name: 'Renamed' } });
  });

  it('deletes a row', async () => {
    await api.delete('/${route}/1').expect(200);
    await api.get('/${route}/1').expect(404);
  });

  it('refuses an invalid body', async () => {
    await api.post('/${route}').send({}).expect(422);
  });
});
`,
    head,
  );
}
