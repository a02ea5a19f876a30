/** Who made a request. A guest has no identity. */
export interface Identity {
  readonly id: string;
  /** The name of the authenticator that recognised the caller. */
  readonly scheme: string;
  readonly scopes: readonly string[];
  readonly permissions: readonly string[];
  readonly claims: Readonly<Record<string, unknown>>;
}

/** What a signed-in caller must have. */
export interface AccessRule {
  /** All of these are needed. */
  readonly scopes?: readonly string[];
  /** All of these are needed. */
  readonly permissions?: readonly string[];
  /** The caller must come through one of these authenticators. */
  readonly schemes?: readonly string[];
}
