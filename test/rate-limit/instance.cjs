// One instance of an app that counts in Redis: `instance.cjs <platform> <key prefix>`. It sends its parent its origin.
const { readFileSync } = require('node:fs');
const { transformSync } = require('@swc/core');
const { transform } = require('../../jest.config');

require.extensions['.ts'] = (module, filename) => {
  const options = { ...transform['\\.ts$'][1], filename, module: { type: 'commonjs' } };
  module._compile(transformSync(readFileSync(filename, 'utf8'), options).code, filename);
};

require('reflect-metadata');
const { Controller, Get, Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { Redis } = require('ioredis');
const { ApivalkModule, RateLimit } = require('../../lib/index.ts');
const { redisRateLimitStorage } = require('../../lib/redis.ts');

const [platform, prefix] = process.argv.slice(2);
const redis = new Redis(process.env.REDIS_URL);
const rateLimit = { storage: redisRateLimitStorage(redis, { prefix }), storageTimeout: 30_000 };

class LimitedController {
  limited() {}
}
const { prototype } = LimitedController;
const descriptor = Object.getOwnPropertyDescriptor(prototype, 'limited');
Reflect.decorate([Get(), RateLimit({ limit: 5, ttl: 60_000 })], prototype, 'limited', descriptor);
Controller()(LimitedController);

class AppModule {}
Module({ imports: [ApivalkModule.forRoot({ rateLimit })], controllers: [LimitedController] })(AppModule);

async function main() {
  const { ExpressAdapter, FastifyAdapter } = require(`@nestjs/platform-${platform}`);
  const options = { logger: ['error'], forceCloseConnections: true };
  const app = await NestFactory.create(AppModule, new (ExpressAdapter ?? FastifyAdapter)(), options);
  await app.listen(0, '127.0.0.1');
  process.on('disconnect', () => app.close().then(() => redis.disconnect()));
  process.send(await app.getUrl());
}

main();
