import type { RequestMethod } from '@nestjs/common';
import type { ControllerMethod } from '../platform/nest/metadata';

/** One HTTP handler of one controller. A handler that two controllers inherit is two routes. */
export interface Route extends ControllerMethod {
  readonly method: RequestMethod;
  /** `AnimalsController.list`, for messages. */
  readonly label: string;
  /** Whether the handler or its controller has one of our decorators. */
  readonly annotated: boolean;
}
