import type { App, Imports } from '../workspace/app';

/** Adds the packages that a spec needs, and gives its imports and the lines that start `app` from `module`. */
export function testAppOf({ manifest }: App, moreOfVitest: readonly string[] = [], moreOfNest: Imports = {}) {
  manifest.add('devDependencies', { '@nestjs/testing': manifest.nestRange, '@types/supertest': '^7', supertest: '^7' });
  const onFastify = manifest.has('@nestjs/platform-fastify');
  const vitest = manifest.has('vitest') ? ['afterEach', 'beforeEach', 'describe', 'expect', 'it', ...moreOfVitest] : [];
  const imports: Imports = {
    ...(onFastify && { FastifyAdapter: '@nestjs/platform-fastify' }),
    Test: '@nestjs/testing',
    ...moreOfNest,
    ApivalkModule: 'nestjs-apivalk',
    ...Object.fromEntries(vitest.map((name) => [name, 'vitest'])),
  };
  return {
    imports,
    head: ["import type { INestApplication } from '@nestjs/common';", "import request from 'supertest';"],
    start: `    app = module.createNestApplication(${onFastify ? 'new FastifyAdapter()' : ''});
    await app.listen(0, '127.0.0.1');
    api = request(await app.getUrl());`,
  };
}
