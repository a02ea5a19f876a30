import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { discoverControllers } from 'nestjs-apivalk';
import { Greeter } from './greeter.js';

@Module({ controllers: discoverControllers(import.meta.dirname), providers: [Greeter] })
class DiscoveredModule {}

await (await NestFactory.create(DiscoveredModule)).listen(process.env.PORT!, '127.0.0.1');
