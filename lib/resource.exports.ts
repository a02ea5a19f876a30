export type { Versioned, WritableSource, WriteOptions } from './query/writable-source';
export type { ResourceContext } from './resource/resource-context';
export { ResourceController } from './resource/resource.controller';
export { Resource } from './resource/resource.decorator';
export type { OperationOptions, ResourceOptions } from './resource/resource.options';
export type { ArrayOptions } from './sources/array/from-array';
