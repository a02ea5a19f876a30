import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { followTransactionHost, type TransactionHost } from '../sources/ambient-transactions';

/**
 * Lets sources join the transactions of `@nestjs-cls/transactional`. That package is optional, so its hosts are
 * recognized by their methods.
 */
@Injectable()
export class TransactionHosts implements OnModuleInit, OnApplicationShutdown {
  private undo: (() => void)[] = [];

  constructor(private readonly discovery: DiscoveryService) {}

  onModuleInit(): void {
    this.undo = this.discovery
      .getProviders()
      .filter((provider) => isHostClass(provider.metatype) && provider.isDependencyTreeStatic())
      .map(({ instance }) => followTransactionHost(instance as TransactionHost));
  }

  onApplicationShutdown(): void {
    for (const stop of this.undo) stop();
  }
}

function isHostClass(type: { prototype?: object } | null): boolean {
  return ['tx', 'isTransactionActive', 'withTransaction'].every((member) => member in (type?.prototype ?? {}));
}
