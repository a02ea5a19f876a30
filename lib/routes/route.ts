import type { RequestMethod, Type } from '@nestjs/common';

export type Handler = (...parameters: never[]) => unknown;

/** One HTTP handler of one controller. A handler that two controllers inherit is two routes. */
export interface Route {
  readonly controller: Type;
  readonly key: string;
  readonly handler: Handler;
  readonly method: RequestMethod;
  /** `AnimalsController.list`, for messages. */
  readonly label: string;
  /** Whether the handler or its controller has one of our decorators. */
  readonly annotated: boolean;
}

export const ANNOTATED = 'apivalk:annotated';

/** Every decorator for controllers, handlers and parameters calls this with the class or the handler function. */
export function markAnnotated(target: object): void {
  Reflect.defineMetadata(ANNOTATED, true, target);
}
