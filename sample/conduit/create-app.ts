import { Module, type NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ApivalkModule, createOpenApiDocument, swaggerUiOptions } from 'nestjs-apivalk';
import { ArticlesController } from './articles/articles.controller';
import { CommentsController } from './articles/comments.controller';
import { TagsController } from './articles/tags.controller';
import { tokenAuthenticator } from './credentials';
import { entities } from './entities';
import { ProfilesController } from './profiles/profiles.controller';
import { CurrentUserController, UsersController } from './users/users.controller';

@Module({
  imports: [
    ApivalkModule.forRoot({
      auth: { authenticators: [tokenAuthenticator], privateByDefault: true },
      errors: {
        render: ({ message, issues }) => ({
          errors: { body: issues.length > 0 ? issues.map((issue) => issue.message) : [message] },
        }),
      },
    }),
    TypeOrmModule.forFeature(entities),
  ],
  controllers: [
    UsersController,
    CurrentUserController,
    ProfilesController,
    ArticlesController,
    CommentsController,
    TagsController,
  ],
})
class ConduitModule {}

/** @param url of PostgreSQL or MariaDB. Without it, the rows are kept in memory. */
export async function createApp(url?: string, options?: NestApplicationOptions) {
  const common = { entities, entityPrefix: 'apivalk_conduit_', synchronize: true, retryAttempts: 1 };
  const database = TypeOrmModule.forRoot(
    url ? { ...common, type: url.startsWith('postgres') ? 'postgres' : 'mariadb', url } : { ...common, type: 'sqljs' },
  );
  const app = await NestFactory.create({ module: ConduitModule, imports: [database] }, options);
  app.setGlobalPrefix('api').enableCors();
  const about = new DocumentBuilder().setTitle('Conduit').setOpenAPIVersion('3.1.0').build();
  SwaggerModule.setup('docs', app, createOpenApiDocument(app, about), swaggerUiOptions());
  return app;
}
