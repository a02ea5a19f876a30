import { isPlainObject } from '../query/values/is-plain-object';

/**
 * Inert placeholders for providers whose factories are not run. Reading or calling a placeholder returns the
 * placeholder.
 */
export class StandIns {
  /** The providers whose placeholders some code has used. */
  readonly used = new Set<string>();
  private readonly providers = new WeakMap<object, string>();

  for(provider: string): object {
    const use = () => (this.used.add(provider), standIn);
    const standIn: object = new Proxy(function () {}, {
      apply: use,
      construct: use,
      get: (target, key) => {
        // The placeholder must not look like a promise, and a proxy may not hide its target's prototype.
        if (key === 'then' || key === 'prototype') return Reflect.get(target, key) as unknown;
        if (key !== Symbol.toPrimitive) return use();
        this.used.add(provider);
        return () => `[${provider}]`;
      },
    });
    this.providers.set(standIn, provider);
    return standIn;
  }

  /** The first stand-in within plain data. */
  findIn(value: unknown, path: readonly string[] = []): { provider: string; path: string } | undefined {
    const provider = this.providers.get(value as object);
    if (provider) return { provider, path: path.join('.') };
    if (path.length > 3 || !(Array.isArray(value) || isPlainObject(value))) return undefined;
    return Object.entries(value)
      .map(([key, item]) => this.findIn(item, [...path, key]))
      .find(Boolean);
  }
}
