import { Inject, Injectable, Logger, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { ThrottlerStorage } from '@nestjs/throttler';
import { checkInteger, checkKeys, MAX_TIMEOUT } from '../options/option-checks';
import { APIVALK_OPTIONS } from '../options/options.token';
import { resolveProvider } from '../options/resolve-provider';
import { DeclarationError } from '../query/errors/errors';
import type { Counter } from './counters';
import { DeadlineStorage } from './deadline-storage';
import type { RateLimitSettings } from './limits-of';
import { MemoryStorage } from './memory-storage';
import type { WindowRecord } from './window-record';

const WHERE = 'rateLimit';
const LOG_INTERVAL = 10_000;

/** Owns the app's storage, and turns its failures into a log line. */
@Injectable()
export class RateLimiter implements OnModuleInit, OnApplicationShutdown {
  readonly onStorageFailure: 'allow' | 'deny';
  private readonly timeout: number;
  private readonly memory: MemoryStorage;
  private readonly logger = new Logger('RateLimit');
  private storage: ThrottlerStorage;
  private loggedAt = -Infinity;

  constructor(
    @Inject(APIVALK_OPTIONS) private readonly settings: RateLimitSettings,
    private readonly moduleRef: ModuleRef,
  ) {
    const options = settings.rateLimit ?? {};
    checkKeys(WHERE, options, ['default', 'storage', 'onStorageFailure', 'storageTimeout', 'maxKeys']);
    const { onStorageFailure = 'allow', storageTimeout = 500, maxKeys = 200_000 } = options;
    checkInteger(WHERE, 'storageTimeout', storageTimeout, 1, MAX_TIMEOUT);
    // A Map holds no more than 2^24 entries, those deleted since it last grew included.
    checkInteger(WHERE, 'maxKeys', maxKeys, 1, 8_000_000);
    if (!['allow', 'deny'].includes(onStorageFailure)) {
      throw new DeclarationError(WHERE, `onStorageFailure is "${onStorageFailure}"`, "Use 'allow' or 'deny'");
    }
    this.onStorageFailure = onStorageFailure;
    this.timeout = storageTimeout;
    this.storage = this.memory = new MemoryStorage(maxKeys);
  }

  onModuleInit(): void {
    const given = this.settings.rateLimit?.storage;
    if (!given) return;
    const where = `${WHERE}.storage`;
    const storage = resolveProvider(where, given, this.moduleRef);
    if (typeof storage.increment !== 'function') {
      throw new DeclarationError(
        where,
        'it is not a ThrottlerStorage',
        'Wrap a Redis client in redisRateLimitStorage()',
      );
    }
    this.storage = new DeadlineStorage(storage, this.timeout);
  }

  onApplicationShutdown(): void {
    this.memory.clear();
  }

  /** Counts one hit. Gives nothing if the storage failed. */
  async hit({ ttl, limit, name = 'default' }: Counter, key: string): Promise<WindowRecord | undefined> {
    try {
      // The block lasts as long as the window, as under the throttler's own guard.
      const record = await this.storage.increment(key, ttl, limit, ttl, name);
      if (Number.isFinite(record.totalHits + record.timeToExpire)) return record;
      throw new Error('its answer lacks totalHits or timeToExpire');
    } catch (error) {
      this.logFailure(error);
      return undefined;
    }
  }

  private logFailure(error: unknown): void {
    if (performance.now() - this.loggedAt < LOG_INTERVAL) return;
    this.loggedAt = performance.now();
    const effect = this.onStorageFailure === 'allow' ? 'pass uncounted' : 'get 503';
    this.logger.error(`The storage failed, so requests to limited routes ${effect}. ${String(error)}`);
  }
}
