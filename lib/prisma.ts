export type { OrmOptions } from './sources/orm/orm-options';
export { fromPrisma } from './sources/prisma/from-prisma';
export type { PrismaDelegate, PrismaHandle, PrismaOptions } from './sources/prisma/prisma-options';
