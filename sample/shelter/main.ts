import { createApp } from './create-app';

async function main() {
  const app = await createApp(process.env['DATABASE_URL'], { logger: ['warn', 'error', 'fatal'] });
  app.enableShutdownHooks();
  await app.listen(process.env['PORT'] || 3000, '127.0.0.1');

  const url = await app.getUrl();
  console.log(`The shelter API is running. Try:

  ${url}/
  ${url}/docs
  ${url}/animals?species=cat&born_after=2024-01-01&order_by=-born_on&limit=2
  ${url}/animals?shelter.city=Bergen&include=shelter,visits&limit=2
  ${url}/animals/8/visits?limit=2
  curl -H 'X-Api-Key: demo-key' ${url}/orders
`);
}

void main();
