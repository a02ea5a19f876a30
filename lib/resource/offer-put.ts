import { RequestMethod, type Type } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants';
import type { ModulesContainer } from '@nestjs/core';
import type { Handler } from '../routes/route';
import type { Syntax } from '../syntaxes/syntax';
import { resourceOf } from './resource-declaration';

/**
 * Turns PUT on for the resources whose syntax updates by it, and off for the others. Decorators cannot see the module's
 * syntax, and apps share classes, so each app does this just before its routes are read.
 */
export function offerPut(modules: ModulesContainer, moduleSyntax: Syntax | undefined): void {
  for (const { metatype } of [...modules.values()].flatMap((module) => [...module.controllers.values()])) {
    const declaration = resourceOf(metatype as Type);
    if (!declaration?.enabledOperations.includes('update') || declaration.enabledOperations.includes('replace'))
      continue;
    setPut(metatype as Type, Boolean((declaration.options.syntax ?? moduleSyntax)?.record?.put));
  }
}

export function setPut(controller: Type, offered: boolean): void {
  const { update, replace } = controller.prototype as Record<'update' | 'replace', Handler>;
  if (offered) {
    Reflect.defineMetadata(METHOD_METADATA, RequestMethod.PUT, replace);
    Reflect.defineMetadata(PATH_METADATA, Reflect.getMetadata(PATH_METADATA, update), replace);
  } else for (const key of [METHOD_METADATA, PATH_METADATA]) Reflect.deleteMetadata(key, replace);
}
