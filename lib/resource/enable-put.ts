import { Put, type Type } from '@nestjs/common';
import { pathsOf, removeRoute, type Handler } from '../platform/nest/metadata';
import type { Syntax } from '../syntaxes/syntax';
import { resourceOf } from './resource-declaration';

/**
 * Turns PUT on for a resource whose syntax updates with PUT, and off for any other. Decorators cannot see the module's
 * syntax, and apps may share a class, so each app calls this just before it reads the controller's routes.
 */
export function enablePutBySyntax(controller: Type, moduleSyntax: Syntax | undefined): void {
  const declaration = resourceOf(controller);
  if (!declaration?.enabledOperations.includes('update') || declaration.enabledOperations.includes('replace')) return;
  if (declaration.options.update?.method === 'PUT') return;
  const prototype = controller.prototype as Record<'update' | 'replace', Handler>;
  if ((declaration.options.syntax ?? moduleSyntax)?.record?.put)
    Put(pathsOf(prototype.update)[0])(prototype, 'replace', { value: prototype.replace });
  else removeRoute(prototype.replace);
}
