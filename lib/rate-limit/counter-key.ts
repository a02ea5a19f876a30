import { normalizeIp } from '@nestjs/throttler';
import { hash } from 'node:crypto';
import type { PlatformRequest } from '../http/request-response';
import type { Identity } from '../query/access/identity';
import type { Counter } from './counters';

/** Some proxies forward the client's port too, which would give each connection a counter of its own. */
const WITH_PORT = /^(?:([\d.]+):\d+|\[(.+)\](?::\d+)?)$/;

export function addressOf({ ip = 'unknown' }: PlatformRequest): string {
  const parts = WITH_PORT.exec(ip);
  return normalizeIp(parts?.[1] ?? parts?.[2] ?? ip);
}

/**
 * A counter's key for one client; `custom` is what a `by` function gave. This is a stored format. Hashing gives every
 * key one size whatever the client sent, and keeps API keys and e-mail addresses out of the storage.
 */
export function counterKey(counter: Counter, ip: string, identity: Identity | undefined, custom: unknown): string {
  let client = `ip:${ip}`;
  if (counter.by === 'identity' && identity) client = `identity:${identity.scheme}:${identity.id}`;
  else if (typeof custom === 'number' || (typeof custom === 'string' && custom !== '')) client = `custom:${custom}`;
  return hash('sha256', `${counter.id}\n${client}`, 'base64url');
}
