import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { AppModule } from './app.module';

export async function createApp(databaseUrl?: string, options?: NestApplicationOptions) {
  const app = await NestFactory.create(AppModule.on(databaseUrl), options);

  const config = new DocumentBuilder().setTitle('Animal shelters').setVersion('1').build();
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, config));
  return app;
}
