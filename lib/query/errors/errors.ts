/** One validation error in a request. */
export interface Issue {
  /** The field's path, such as `items.0.quantity`, or a reserved parameter such as `order_by`. */
  readonly property: string;
  /** What is wrong, in words for the client. */
  readonly message: string;
  /** A stable code, such as `invalid_type`, for programs and translations. */
  readonly code: string;
}

/**
 * Throw this to send an error response with an HTTP status. The client sees its message; its `cause` is only logged.
 */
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

  /** Creates a 422 error with these issues. */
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
