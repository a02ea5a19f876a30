import { VersioningType, type INestApplication } from '@nestjs/common';
import { MODULE_PATH, PATH_METADATA, VERSION_METADATA } from '@nestjs/common/constants';
import { ModulesContainer, type ApplicationConfig } from '@nestjs/core';
import { RoutePathFactory } from '@nestjs/core/router/route-path-factory';
import type { Route } from '../../routes/route';

type PathParts = Parameters<RoutePathFactory['create']>[0];
type Version = PathParts['methodVersion'];

/** Each path that Nest would serve a route on, and its versions where they are not in the path. */
export function routeAddresses(
  app: INestApplication,
  config: ApplicationConfig,
  { controller, handler, method }: Route,
): { path: string; versions: string[] }[] {
  const modules = app.get(ModulesContainer);
  const versioningOptions = config.getVersioning();
  const read = <T>(key: string, owner: object) => Reflect.getMetadata(key, owner) as T | undefined;
  const pathsOf = (owner: object) => [read<string | string[]>(PATH_METADATA, owner) ?? '/'].flat();
  const methodVersion = read<Version>(VERSION_METADATA, handler);
  const controllerVersion: Version = read<Version>(VERSION_METADATA, controller) ?? versioningOptions?.defaultVersion;
  const isApart = versioningOptions && versioningOptions.type !== VersioningType.URI;
  const versions = [(isApart && (methodVersion ?? controllerVersion)) || []]
    .flat()
    .filter((item) => typeof item === 'string');
  const shared: PathParts = {
    globalPrefix: config.getGlobalPrefix(),
    versioningOptions,
    methodVersion,
    controllerVersion,
  };

  const hosts = [...modules.values()].filter((module) => module.controllers.has(controller));
  const paths = hosts.flatMap(({ metatype }) => {
    const modulePath =
      read<string>(MODULE_PATH + modules.applicationId, metatype) ?? read<string>(MODULE_PATH, metatype);
    return pathsOf(controller).flatMap((ctrlPath) =>
      pathsOf(handler).flatMap((methodPath) =>
        new RoutePathFactory(config).create({ ...shared, modulePath, ctrlPath, methodPath }, method),
      ),
    );
  });
  return [...new Set(paths)].map((path) => ({ path, versions }));
}
