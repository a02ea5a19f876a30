import { VersioningType, type INestApplication, type RequestMethod } from '@nestjs/common';
import { MODULE_PATH, VERSION_METADATA } from '@nestjs/common/constants';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { RoutePathFactory } from '@nestjs/core/router/route-path-factory';
import { pathsOf, type ControllerMethod } from './metadata';

type PathParts = Parameters<RoutePathFactory['create']>[0];
type Version = PathParts['methodVersion'];

/**
 * Each path that Nest would serve a route on, with the versions that are not part of the path. Nest passes these only
 * to the platform's router, and a previewed app registers no routes.
 */
export function routeAddresses(
  app: INestApplication,
  { controller, handler, method }: ControllerMethod & { readonly method: RequestMethod },
): { path: string; versions: string[] }[] {
  const config = app.get(ApplicationConfig);
  const modules = app.get(ModulesContainer);
  const versioningOptions = config.getVersioning();
  const read = <T>(key: string, owner: object) => Reflect.getMetadata(key, owner) as T | undefined;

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
