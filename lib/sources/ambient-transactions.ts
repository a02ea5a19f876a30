/** What we use of `@nestjs-cls/transactional`'s `TransactionHost`. */
export interface TransactionHost {
  readonly tx: unknown;
  isTransactionActive(): boolean;
}

const hosts = new Set<TransactionHost>();

/** Makes sources join a host's transactions, until the returned function is called. */
export function followTransactionHost(host: TransactionHost): () => void {
  hosts.add(host);
  return () => void hosts.delete(host);
}

/** The ORM's client of an app's transaction that is open around the caller and passes `test`. */
export function ambientClient<Client>(test: (client: Partial<Client>) => boolean): Client | undefined {
  for (const host of hosts) if (host.isTransactionActive() && test(host.tx as Client)) return host.tx as Client;
  return undefined;
}
