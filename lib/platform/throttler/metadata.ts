import { SkipThrottle, Throttle } from '@nestjs/throttler';
import { trickFailed } from '../trick-failed';

// The throttler does not export its metadata keys. Each ends with the name of a limit.
const SKIP = 'THROTTLER:SKIP';
const LIMIT = 'THROTTLER:LIMIT';

/** What `@SkipThrottle` on a handler or a controller says about a limit, if anything. */
export function skipsLimit(owner: object, name = 'default'): boolean | undefined {
  return (Reflect.getMetadata(SKIP + name, owner) ?? Reflect.getMetadata(`${SKIP}default`, owner)) as
    boolean | undefined;
}

export function hasThrottle(owner: object): boolean {
  return Reflect.getMetadataKeys(owner).some((key) => typeof key === 'string' && key.startsWith(LIMIT));
}

export function checkThrottler(): void {
  class Probe {}
  SkipThrottle()(Probe);
  Throttle({ default: { limit: 1 } })(Probe);
  if (!skipsLimit(Probe) || !hasThrottle(Probe))
    throw trickFailed('@nestjs/throttler', 'its decorators cannot be read');
}
