export {
  fromDrizzle,
  type DrizzleDatabase,
  type DrizzleOptions,
  type DrizzleTable,
} from './sources/drizzle/from-drizzle';
