import type { INestApplication } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { ApivalkModule } from '../apivalk.module';
import type { ApivalkOptions } from '../apivalk.options';
import { APIVALK_OPTIONS } from '../options/options.token';
import {
  constructPipes,
  isGlobalPipe,
  previewedModules,
  providerConstructor,
  providerName,
  type PreviewedProvider,
} from '../platform/nest/preview';
import { CommandError } from './command-error';
import { StandIns } from './stand-ins';

/** `@nestjs/config` only reads files and the environment, and `RouterModule` sets paths in its constructor. */
const HARMLESS_MODULES = ['ConfigModule', 'ConfigHostModule', RouterModule.name];

/**
 * Constructs our module's providers in a previewed app, with their dependencies. Factories and lifecycle hooks open
 * connections, so no hook runs, and a factory runs only if it is ours, is configuration, or is named in `run`.
 */
export async function constructProviders(
  app: INestApplication,
  run: readonly string[],
  note: (text: string) => void,
): Promise<void> {
  const modules = previewedModules(app);
  const ours = modules.find(({ metatype }) => metatype === ApivalkModule);
  if (!ours) throw new CommandError('The app does not import ApivalkModule.forRoot().');
  const trusted = [...modules.filter(({ name }) => HARMLESS_MODULES.includes(name)), ours];
  const providers = modules.flatMap((module): PreviewedProvider[] => [...module.providers.values()]);
  const unknown = run.find((name) => !providers.some((provider) => providerName(provider) === name));
  if (unknown) throw new CommandError(`--run names ${unknown}, but the app has no such provider.`);

  const standIns = new StandIns();
  const construct = providerConstructor((provider) => {
    const mayRun =
      provider.isAlias ||
      isGlobalPipe(provider) ||
      trusted.includes(provider.host!) ||
      run.includes(providerName(provider));
    return mayRun ? undefined : standIns.for(providerName(provider));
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
    await constructPipes(app, construct);
  } finally {
    for (const name of standIns.used) {
      note(`${name} was used, but its factory was not run. If the module's options depend on it, add --run ${name}.`);
    }
  }
}
