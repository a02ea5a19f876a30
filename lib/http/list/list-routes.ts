import { Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { paginationOfClasses, paginationOfHandler } from '../../contract/merge-pagination';
import { DeclarationError } from '../../query/errors';
import { defineList } from '../../syntaxes/define-list';
import type { ListDefinition } from '../../syntaxes/list-definition';
import type { ModuleListOptions } from '../../syntaxes/list-options';
import { checkModuleOptions } from '../../syntaxes/resolve-settings';
import { APIVALK_OPTIONS } from '../options.token';
import type { Route } from '../route';
import { Routes } from '../routes';
import { providedOperators } from './filter-operator.decorator';
import { LIST, type ListDeclaration } from './list-declaration';

export interface ListRoute {
  readonly list: ListDefinition;
  readonly lenient: boolean;
}

/** The definition of each route that has a `@List`. Building them here makes every mistake stop the boot. */
@Injectable()
export class ListRoutes {
  /** The module's options, with the operators of providers. */
  readonly options: ModuleListOptions;
  readonly serving: (context: ExecutionContext) => ListRoute | undefined;
  private readonly byRoute = new Map<Route, ListRoute>();

  constructor(@Inject(APIVALK_OPTIONS) options: ModuleListOptions, routes: Routes, modules: ModulesContainer) {
    this.options = { ...options, operators: [...(options.operators ?? []), ...providedOperators(modules)] };
    checkModuleOptions(this.options);
    for (const route of routes.all) {
      const declaration = Reflect.getMetadata(LIST, route.handler) as ListDeclaration | undefined;
      if (declaration) this.byRoute.set(route, this.define(route, declaration));
    }
    this.serving = routes.plan((route) => this.of(route));
  }

  of(route: Route): ListRoute | undefined {
    return this.byRoute.get(route);
  }

  private define({ controller, handler, label }: Route, { dto, options }: ListDeclaration): ListRoute {
    if (typeof dto !== 'function')
      throw new DeclarationError(
        label,
        '@List needs a DTO class',
        'If it has one, a circular import has left it undefined',
      );
    const layers = [paginationOfClasses([controller]), paginationOfHandler(handler), options];
    return { list: defineList(dto, this.options, layers, label), lenient: options.lenient ?? false };
  }
}
