import { ValidationPipe, type INestApplication, type PipeTransform } from '@nestjs/common';
import { APP_PIPE, ApplicationConfig, ModuleRef, ModulesContainer, RouterModule } from '@nestjs/core';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper';
import { ApivalkModule } from '../apivalk.module';
import type { ApivalkOptions } from '../apivalk.options';
import { APIVALK_OPTIONS } from '../options/options.token';
import { CommandError } from './command-error';
import { StandIns } from './stand-ins';

type Provider = InstanceWrapper<unknown>;

/** `@nestjs/config` only reads files and the environment, and `RouterModule` sets paths in its constructor. */
const HARMLESS_MODULES = ['ConfigModule', 'ConfigHostModule', RouterModule.name];

/**
 * Constructs our module's providers in a previewed app, and what they depend on. Connections come from factories and
 * lifecycle hooks, so no hook runs, and a factory only if it is ours, configuration, or named in `run`.
 */
export async function constructProviders(
  app: INestApplication,
  run: readonly string[],
  note: (text: string) => void,
): Promise<void> {
  const modules = [...app.get(ModulesContainer).values()];
  const ours = modules.find(({ metatype }) => metatype === ApivalkModule);
  if (!ours) throw new CommandError('The app does not import ApivalkModule.forRoot().');
  const trusted = [...modules.filter(({ name }) => HARMLESS_MODULES.includes(name)), ours];
  const providers = modules.flatMap((module): Provider[] => [...module.providers.values()]);
  const unknown = run.find((name) => !providers.some((provider) => nameOf(provider) === name));
  if (unknown) throw new CommandError(`--run names ${unknown}, but the app has no such provider.`);

  const standIns = new StandIns();
  const construct = constructing((provider) => {
    const mayRun =
      provider.isAlias || isGlobalPipe(provider) || trusted.includes(provider.host!) || run.includes(nameOf(provider));
    return mayRun ? undefined : standIns.for(nameOf(provider));
  });

  try {
    for (const module of trusted.slice(0, -1))
      for (const provider of module.providers.values()) await construct(provider);
    const options = (await construct(ours.providers.get(APIVALK_OPTIONS))) as ApivalkOptions;
    // No request is served, so the storage need not be real.
    const unreal = standIns.findIn({ ...options, rateLimit: { ...options.rateLimit, storage: undefined } });
    if (unreal) {
      const { path, provider } = unreal;
      throw new CommandError(
        `The option ${path} comes from ${provider}, whose factory was not run. Add --run ${provider}.`,
      );
    }
    const classes: readonly unknown[] = options.auth?.authenticators ?? [];
    const authenticators = providers.filter(({ token }) => classes.includes(token));
    for (const provider of [...authenticators, ...ours.providers.values()]) await construct(provider);

    // A ValidationPipe's options decide what a body may hold.
    const injectables = modules.flatMap((module): Provider[] => [...module.injectables.values()]);
    for (const pipe of injectables.filter(({ instance }) => instance instanceof ValidationPipe)) await construct(pipe);
    const globalPipes = app.get(ApplicationConfig).getGlobalPipes();
    globalPipes.length = 0;
    for (const pipe of providers.filter(isGlobalPipe)) globalPipes.push((await construct(pipe)) as PipeTransform);
  } finally {
    for (const name of standIns.used) {
      note(`${name} was used, but its factory was not run. If the module's options depend on it, add --run ${name}.`);
    }
  }
}

/** Builds each provider once, with the dependencies that Nest has found for it. */
function constructing(replacement: (factory: Provider) => object | undefined) {
  const begun = new Set<Provider>();

  return async function construct(provider: Provider | undefined): Promise<unknown> {
    // One that was begun and is not done is met through a `forwardRef`. Its instance is filled in later.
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

function isGlobalPipe(provider: Provider): boolean {
  return nameOf(provider).startsWith(APP_PIPE);
}

function isBuiltByNest({ token, host }: Provider): boolean {
  return token === ModuleRef || token === ApplicationConfig || host?.initOnPreview === true;
}

function nameOf({ token }: Provider): string {
  return typeof token === 'function' ? token.name : typeof token === 'symbol' ? (token.description ?? '') : token;
}
