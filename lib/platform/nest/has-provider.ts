import type { INestApplication, Type } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';

export function hasProvider(app: INestApplication, provider: Type): boolean {
  return [...app.get(ModulesContainer).values()].some((module) => module.hasProvider(provider));
}
