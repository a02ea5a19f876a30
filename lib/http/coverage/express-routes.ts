import type { AbstractHttpAdapter } from '@nestjs/core';

/** An entry of Express's routing table. */
export interface ExpressLayer {
  readonly route?: { readonly methods: Record<string, boolean>; readonly stack: readonly { handle: object }[] };
  match(path: string): boolean;
}

export function expressLayers(adapter: AbstractHttpAdapter): readonly ExpressLayer[] {
  return adapter.getInstance<{ router: { stack: ExpressLayer[] } }>().router.stack;
}

export function handlerOf(layer: ExpressLayer): object | undefined {
  return layer.route?.stack[0]?.handle;
}

export function serves(layer: ExpressLayer, method: string, path: string): boolean {
  const methods = layer.route?.methods;
  if (!methods || !(methods[method.toLowerCase()] || methods._all || (method === 'HEAD' && methods.get))) return false;
  try {
    return layer.match(path);
  } catch {
    // The path fits, but a parameter has a broken escape. Express answers that with a 400.
    return true;
  }
}
