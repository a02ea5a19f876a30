export { ApivalkModule, type ApivalkAsyncOptions } from './apivalk.module';
export type { ApivalkOptions } from './apivalk.options';
export { DeclarationError, RequestError, type Issue } from './query/errors';
export type { AccessRule, Identity } from './query/identity';
export type { Limits } from './query/limits';
export type { RequestContext } from './query/request-context';
export * from './access.exports';
export * from './request.exports';
