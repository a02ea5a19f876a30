/** One fault in a request. */
export interface Issue {
  /** The field's path, such as `items.0.quantity`, or a reserved parameter such as `order_by`. */
  readonly property: string;
  readonly message: string;
  /** Stable, for programs and translations. */
  readonly code: string;
}

/** A request that cannot be served. Its message is written for the client; its `cause` is only logged. */
export class RequestError extends Error {
  override readonly name: string = 'RequestError';

  constructor(
    readonly status: number,
    message: string,
    readonly issues: readonly Issue[] = [],
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  /** The 422 for these faults. */
  static invalid(...issues: Issue[]): RequestError {
    return new RequestError(422, 'Validation failed', issues);
  }
}

/** A mistake in the app's own code: a decorator, an option, a mapping or a condition. */
export class DeclarationError extends Error {
  override readonly name = 'DeclarationError';

  constructor(where: string, problem: string, fix: string) {
    super(`${where}: ${problem}. ${fix}.`);
  }
}
