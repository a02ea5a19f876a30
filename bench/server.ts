// One contender in a process of its own, so that its CPU time is its alone.
import 'reflect-metadata';
import { Module, type ModuleMetadata, type NestInterceptor } from '@nestjs/common';
import { APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { mkdirSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector';
import { dirname } from 'node:path';

export type Platform = 'fastify' | 'express';

export interface ServerOptions {
  /** The path of a module from `apps/`, without its extension. */
  readonly app: string;
  /** Passed to the app. */
  readonly variant?: string;
  /** @default 'fastify' */
  readonly platform?: Platform;
  /** Adds a global interceptor that does nothing. */
  readonly interceptor?: boolean;
}

/** What to do before the next report. */
export interface Command {
  readonly collectGarbage?: boolean;
  /** Starts a CPU profile, which is written to this file on exit. */
  readonly profileTo?: string;
}

export interface Report {
  /** Microseconds of CPU time so far. */
  readonly cpu: number;
  readonly heap: number;
  readonly origin: string;
  /** The CPU time from declaring the DTOs until the app listens. */
  readonly boot: number;
}

type App = (name: string, variant: string) => Promise<ModuleMetadata>;

const passThrough: NestInterceptor = { intercept: (_context, next) => next.handle() };

function cpu(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

/** Node's own `--cpu-prof` would also record the boot and the warm-up. */
function profileUntilExit(file: string): void {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.setSamplingInterval', { interval: 250 });
  session.post('Profiler.start');
  process.on('exit', () =>
    session.post('Profiler.stop', (error, result) => {
      if (error) throw error;
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, JSON.stringify(result.profile));
    }),
  );
}

async function main({ app, variant = '', platform = 'fastify', interceptor }: ServerOptions): Promise<void> {
  process.on('disconnect', () => process.exit());
  const { default: build } = ((await import(`./apps/${app}.js`)) as { default: { default: App } }).default;
  const start = cpu();

  const { providers = [], ...metadata } = await build(`bench-${process.pid}`, variant);
  if (interceptor) providers.push({ provide: APP_INTERCEPTOR, useValue: passThrough });

  @Module({ ...metadata, providers })
  class BenchModule {}

  const nest = await NestFactory.create(
    BenchModule,
    platform === 'fastify' ? new FastifyAdapter() : new ExpressAdapter(),
    { logger: ['error'] },
  );
  await nest.listen(0, '127.0.0.1');
  const fixed = { boot: cpu() - start, origin: await nest.getUrl() };

  const report = () => process.send!({ ...fixed, cpu: cpu(), heap: process.memoryUsage().heapUsed } satisfies Report);
  process.on('message', ({ collectGarbage, profileTo }: Command) => {
    if (collectGarbage) gc!();
    if (profileTo) profileUntilExit(profileTo);
    report();
  });
  report();
}

void main(JSON.parse(process.argv[2]!) as ServerOptions);
