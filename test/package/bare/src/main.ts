import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApivalkModule, discoverControllers } from 'nestjs-apivalk';
import 'nestjs-apivalk/sql';
import 'nestjs-apivalk/syntaxes';

@Module({ imports: [ApivalkModule.forRoot()], controllers: discoverControllers(__dirname) })
class AppModule {}

void NestFactory.create(AppModule, new FastifyAdapter()).then((app) => app.listen(process.env['PORT']!, '127.0.0.1'));
