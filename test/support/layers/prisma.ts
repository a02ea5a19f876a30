import { fromPrisma } from 'nestjs-apivalk/prisma';
import { modelsOfEntities, optionsOfEntity } from '../../sources/prisma/entity-models';
import { adapterFor, generate, schemaText, versions, type Version } from '../../sources/prisma/installed';
import { sqlJsAdapter } from '../../sources/prisma/sql-js-adapter';
import { engines } from '../databases';
import type { Layer } from './layer';

/** `PRISMA_VERSION=6` runs the suite on the oldest one. */
const version = Number(process.env.PRISMA_VERSION ?? 7) as Version;

export const prismaLayer: Layer = {
  name: 'prisma',
  engines: versions.includes(version) ? engines : [],

  async open({ dataSource, url }, { engine, onStatement, timeZone }) {
    const models = modelsOfEntities(dataSource.entityMetadatas, engine);
    const { PrismaClient } = await generate(version, schemaText(version, engine, models));
    const zone = engine === 'postgres' && timeZone ? { options: `-c timezone=${timeZone}` } : {};
    const adapter = url
      ? adapterFor(version, engine, url, undefined, zone)
      : sqlJsAdapter(version, (dataSource.driver as any).databaseConnection);
    const prisma = new PrismaClient({ adapter, log: [{ emit: 'event', level: 'query' }] });
    prisma.$on('query', ({ query }) => onStatement(query));
    return {
      source: (name) => fromPrisma(prisma[name], optionsOfEntity(dataSource.getMetadata(name))),
      close: () => prisma.$disconnect(),
    };
  },
};
