import { Inject, Injectable } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { paginationOfClasses, paginationOfHandler } from '../contract/merge-pagination';
import { beforeRoutesAreAdded } from '../http/coverage/before-routes-are-added';
import { Coverage } from '../http/coverage/coverage';
import { APIVALK_OPTIONS } from '../options/options.token';
import { DeclarationError } from '../query/errors/errors';
import { Routes } from '../routes/discover-routes';
import type { Route } from '../routes/route';
import { defineList } from '../syntaxes/define-list';
import type { ModuleListOptions } from '../syntaxes/list-options';
import { checkModuleOptions } from '../syntaxes/resolve-settings';
import type { ListDefinition } from '../syntaxes/syntax';
import { providedOperators } from './filter-operator.decorator';
import { LIST, type ListDeclaration } from './list-declaration';
import { serveLists } from './list-request';
import { writePages } from './write-pages';

export interface ListRoute {
  readonly list: ListDefinition;
  readonly lenient: boolean;
}

/** The definition of each route that has a `@List`. Building them here makes every mistake stop the boot. */
@Injectable()
export class ListRoutes {
  /** The module's options, with the operators of providers. */
  readonly options: ModuleListOptions;
  private readonly byRoute = new Map<Route, ListRoute>();

  constructor(
    @Inject(APIVALK_OPTIONS) options: ModuleListOptions,
    routes: Routes,
    modules: ModulesContainer,
    coverage: Coverage,
    host: HttpAdapterHost,
    config: ApplicationConfig,
  ) {
    this.options = { ...options, operators: [...(options.operators ?? []), ...providedOperators(modules)] };
    checkModuleOptions(this.options);
    for (const route of routes.all) {
      const declaration = Reflect.getMetadata(LIST, route.handler) as ListDeclaration | undefined;
      if (declaration) this.byRoute.set(route, this.define(route, declaration));
    }
    serveLists(
      coverage,
      routes.plan((route) => this.of(route)),
    );
    beforeRoutesAreAdded(host, (adapter) => writePages(adapter, config, this.byRoute.keys()));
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
