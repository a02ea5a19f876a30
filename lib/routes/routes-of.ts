import type { Type } from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import { requestMethodOf, type Handler } from '../platform/nest/metadata';
import type { Route } from './route';
import { isAnnotated } from './route-declarations';

export function routesOf(controller: Type): Route[] {
  const prototype = controller.prototype as Record<string, Handler>;
  return new MetadataScanner().getAllMethodNames(prototype).flatMap((key) => {
    const handler = prototype[key]!;
    const method = requestMethodOf(handler);
    if (method === undefined) return [];
    const annotated = isAnnotated({ controller, key });
    return { controller, key, handler, method, label: `${controller.name}.${key}`, annotated };
  });
}
