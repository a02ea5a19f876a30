import type { App } from './workspace/app';
import { rootModule } from './workspace/find-module';

/** TypeORM's options for SQLite in memory, on better-sqlite3 if the app has it. Else it adds sql.js: nothing to compile. */
export function memoryDatabase(app: App, section: 'dependencies' | 'devDependencies'): string[] {
  const common = ['autoLoadEntities: true', 'synchronize: true'];
  if (app.manifest.has('better-sqlite3')) return ["type: 'better-sqlite3'", "database: ':memory:'", ...common];
  app.manifest.add(section, { 'sql.js': '^1.13' });
  return ["type: 'sqljs'", ...common];
}

/** Gives an app that has no database one in memory. */
export function addDatabase(app: App): void {
  if (app.configures('TypeOrmModule')) return;
  const entry = `TypeOrmModule.forRoot({ ${memoryDatabase(app, 'dependencies').join(', ')} })`;
  app.register(rootModule(app), 'imports', entry, { TypeOrmModule: '@nestjs/typeorm' });
  app.logger.info('The database is SQLite in memory. To keep your rows, change the options of TypeOrmModule.forRoot.');
}

/** Says what the app's own database settings leave to do for a new entity. */
export function explainNewEntity(app: App, entity: string): void {
  const sets = (option: string) => app.sourcesWith(option).some(({ text }) => text.includes(`${option}: true`));
  if (!sets('autoLoadEntities')) app.logger.warn(`Make sure that ${entity} is among your data source's entities.`);
  if (!sets('synchronize')) app.logger.warn(`Create the table of ${entity}, with a migration for instance.`);
}
