import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { createOpenApiDocument, swaggerUiOptions } from 'nestjs-apivalk';
import { AppModule } from './app.module';

const about = new DocumentBuilder()
  .setTitle('Animal shelters')
  .setDescription(
    'Anyone can read the animals, here or in the [admin list](/). For the routes with a padlock, press **Authorize** ' +
      'and enter the demo API key `demo-key`, or a token from `POST /demo/token`.',
  )
  .setVersion('1')
  .build();

export async function createApp(databaseUrl?: string, options?: NestApplicationOptions) {
  const app = await NestFactory.create(AppModule.on(databaseUrl), options);
  SwaggerModule.setup('docs', app, createOpenApiDocument(app, about), swaggerUiOptions());
  return app;
}
