import { ValidationPipe, type INestApplication, type PipeTransform } from '@nestjs/common';
import { APP_GUARD, APP_PIPE, ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper';

// Nest's preview mode resolves an app's dependencies and constructs nothing. It has no way to construct only some
// providers, so this file does that from the injector's own records.

export type PreviewedProvider = InstanceWrapper<unknown>;
export type Construct = (provider: PreviewedProvider | undefined) => Promise<unknown>;

export function previewedModules(app: INestApplication) {
  return [...app.get(ModulesContainer).values()];
}

/**
 * Builds each provider once, with the dependencies that Nest has found for it.
 *
 * @param replacement gives a stand-in for a factory that must not run.
 */
export function providerConstructor(replacement: (factory: PreviewedProvider) => object | undefined): Construct {
  const begun = new Set<PreviewedProvider>();

  return async function construct(provider): Promise<unknown> {
    // A provider that is begun but not finished was reached through a `forwardRef`. Its instance is filled in later.
    if (!provider?.metatype || isBuiltByNest(provider) || begun.has(provider)) return provider?.instance;
    begun.add(provider);
    const { metatype, inject } = provider;
    const standIn = inject && replacement(provider);
    if (standIn) return (provider.instance = standIn);

    const parameters: unknown[] = [];
    for (const dependency of provider.getCtorMetadata() ?? []) parameters.push(await construct(dependency));
    if (inject) return (provider.instance = await Reflect.apply(metatype, undefined, parameters));

    const instance = Reflect.construct(metatype, parameters) as object;
    for (const { key, wrapper } of provider.getPropertiesMetadata() ?? [])
      Reflect.set(instance, key, await construct(wrapper));
    return (provider.instance = provider.forwardRef ? Object.assign(provider.instance as object, instance) : instance);
  };
}

/** Constructs the `ValidationPipe`s of controllers, and the global pipes. */
export async function constructPipes(app: INestApplication, construct: Construct): Promise<void> {
  const modules = previewedModules(app);
  const injectables = modules.flatMap((module): PreviewedProvider[] => [...module.injectables.values()]);
  for (const pipe of injectables.filter(({ instance }) => instance instanceof ValidationPipe)) await construct(pipe);
  const globalPipes = app.get(ApplicationConfig).getGlobalPipes();
  globalPipes.length = 0;
  for (const pipe of modules.flatMap((module) => [...module.providers.values()]).filter(isGlobalPipe))
    globalPipes.push((await construct(pipe)) as PipeTransform);
}

/** The global guards, each as its class, its instance or, for a factory, a name. */
export function previewedGlobalGuards(app: INestApplication): unknown[] {
  const provided = previewedModules(app)
    .flatMap((module) => [...module.providers.values(), ...module.injectables.values()])
    .filter(({ token }) => typeof token === 'string' && token.startsWith(APP_GUARD))
    .map(({ metatype, inject, isAlias, instance }): unknown =>
      isAlias ? inject?.[0] : inject ? APP_GUARD : (metatype ?? instance),
    );
  return [...provided, ...app.get(ApplicationConfig).getGlobalGuards().filter(Boolean)];
}

export function isGlobalPipe(provider: PreviewedProvider): boolean {
  return providerName(provider).startsWith(APP_PIPE);
}

export function providerName({ token }: PreviewedProvider): string {
  return typeof token === 'function' ? token.name : typeof token === 'symbol' ? (token.description ?? '') : token;
}

function isBuiltByNest({ token, host }: PreviewedProvider): boolean {
  return token === ModuleRef || token === ApplicationConfig || host?.initOnPreview === true;
}
