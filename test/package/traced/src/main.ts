import { CacheModule } from '@nestjs/cache-manager';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { createObserveModule } from '@nestjs/observe';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { apiKeyAuthenticator, ApivalkModule } from 'nestjs-apivalk';
import { AnimalsController, NotesController } from './controllers.js';

const authenticators = [apiKeyAuthenticator({ verify: (key) => ({ id: key }) })];

@Module({
  imports: [ApivalkModule.forRoot({ auth: { authenticators } }), CacheModule.register()],
  controllers: [AnimalsController, NotesController],
})
class AppModule {}

const adapter = process.argv.includes('fastify') ? new FastifyAdapter() : new ExpressAdapter();
// The instrument alone wraps the app. The module that would talk to a collector is not imported.
const options = process.argv.includes('observe') ? { instrument: createObserveModule().ObserveInstrument } : {};

void NestFactory.create(AppModule, adapter, options).then((app) => app.listen(process.env['PORT']!, '127.0.0.1'));
