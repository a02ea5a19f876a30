// One contender in a process of its own, so that its CPU time is its alone.
import 'reflect-metadata';
import { Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';

export interface Report {
  /** Microseconds of CPU time so far. */
  readonly cpu: number;
  readonly heap: number;
  readonly origin: string;
  /** The CPU time from declaring the DTOs until the app listens. */
  readonly boot: number;
}

type App = (name: string, variant: string) => Promise<ModuleMetadata>;

const cpu = () => process.cpuUsage().user + process.cpuUsage().system;

async function main([app, platform, variant = '']: string[]): Promise<void> {
  const { default: build } = ((await import(`./apps/${app}.js`)) as { default: { default: App } }).default;
  const start = cpu();

  @Module(await build(`bench-${process.pid}`, variant))
  class BenchModule {}

  const nest = await NestFactory.create(
    BenchModule,
    platform === 'fastify' ? new FastifyAdapter() : new ExpressAdapter(),
    { logger: ['error'] },
  );
  await nest.listen(0, '127.0.0.1');
  const fixed = { boot: cpu() - start, origin: await nest.getUrl() };

  const report = () => process.send!({ ...fixed, cpu: cpu(), heap: process.memoryUsage().heapUsed } satisfies Report);
  process.on('message', (collect: boolean) => {
    if (collect) gc!();
    report();
  });
  process.on('disconnect', () => process.exit());
  report();
}

void main(process.argv.slice(2));
