import { Controller, Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ApivalkModule, List, ListQuery } from 'nestjs-apivalk';
import { nestjsPaginateSyntax } from 'nestjs-apivalk/syntaxes';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import {
  FilterOperator,
  FilterSuffix,
  Paginate,
  paginate,
  type PaginateConfig,
  type PaginateQuery,
} from 'nestjs-paginate';
import type { Repository } from 'typeorm';
import { Cat } from './cats';

const config: PaginateConfig<Cat> = {
  relations: { home: true },
  sortableColumns: ['id', 'name', 'color', 'age', 'home.name'],
  nullSort: 'last',
  searchableColumns: ['name', 'color'],
  select: ['id', 'name', 'color', 'age', 'home.id', 'home.name', 'home.street'],
  defaultLimit: 5,
  maxLimit: 6,
  filterableColumns: {
    id: true,
    name: true,
    color: [FilterOperator.IN, FilterSuffix.NOT],
    age: true,
    'home.name': true,
    'home.street': true,
    toys: true,
    'toys.name': true,
    'toys.size': true,
  },
};

/** One app that lists the same cats at `/theirs/cats` and at `/ours/cats`. */
export async function serve(cats: Repository<Cat>) {
  const options = { defaultLimit: 5, maxLimit: 6 };

  @Controller()
  class CatsController {
    @Get('theirs/cats') theirs(@Paginate() query: PaginateQuery) {
      return paginate(query, cats, config);
    }

    @Get('ours/cats') ours(@List(Cat, { ...options, syntax: nestjsPaginateSyntax() }) query: ListQuery<Cat>) {
      return fromTypeOrm(cats).list(query);
    }

    @Get('theirs/words') theirWords(@Paginate() query: PaginateQuery) {
      return paginate(query, cats, { ...config, multiWordSearch: true, relativePath: true });
    }

    @Get('ours/words') ourWords(
      @List(Cat, { ...options, syntax: nestjsPaginateSyntax({ multiWordSearch: true, relativePath: true }) })
      query: ListQuery<Cat>,
    ) {
      return fromTypeOrm(cats).list(query);
    }
  }

  @Module({ imports: [ApivalkModule.forRoot({ appliesTo: 'annotated' })], controllers: [CatsController] })
  class AppModule {}

  const app = await NestFactory.create(AppModule, { logger: false, abortOnError: false, forceCloseConnections: true });
  await app.listen(0, '127.0.0.1');
  return app;
}
