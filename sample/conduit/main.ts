import { createApp } from './create-app';

async function main() {
  const app = await createApp(process.env['DATABASE_URL'], { logger: ['warn', 'error', 'fatal'] });
  app.enableShutdownHooks();
  await app.listen(process.env['PORT'] || 3000, '127.0.0.1');
  console.log(`Conduit is running at ${await app.getUrl()}/api, with Swagger UI at /docs.`);
}

void main();
