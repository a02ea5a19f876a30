/** Any Passport strategy. */
export interface PassportStrategy {
  readonly name?: string | undefined;
  authenticate(request: never, options?: never): unknown;
}

export interface Success {
  readonly user: unknown;
  readonly info: unknown;
}

/** Runs a strategy as Passport does, on a copy with Passport's five action methods. Only `success` gives a result. */
export function runStrategy(strategy: PassportStrategy, request: unknown, options = {}): Promise<Success | undefined> {
  return new Promise((resolve, reject) => {
    const decline = () => resolve(undefined);
    const attempt = Object.assign(Object.create(strategy) as PassportStrategy, {
      success: (user: unknown, info: unknown) => resolve({ user, info }),
      fail: decline,
      pass: decline,
      redirect: decline,
      error: reject,
    });
    Promise.resolve(attempt.authenticate(request as never, { ...options } as never)).catch(reject);
  });
}
