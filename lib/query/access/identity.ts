/** Who made a request. A guest has no identity. */
export interface Identity {
  /** The caller's id, such as the `sub` of a JWT. */
  readonly id: string;
  /** The name of the authenticator that recognised the caller. */
  readonly scheme: string;
  /** The scopes that the caller has been granted. */
  readonly scopes: readonly string[];
  /** The permissions that the caller has been granted. */
  readonly permissions: readonly string[];
  /** Further facts about the caller, such as the payload of a JWT. */
  readonly claims: Readonly<Record<string, unknown>>;
}

/** What a signed-in caller must have. */
export interface AccessRule {
  /** The caller must have all of these scopes. */
  readonly scopes?: readonly string[];
  /** The caller must have all of these permissions. */
  readonly permissions?: readonly string[];
  /** The caller must come through one of these authenticators. */
  readonly schemes?: readonly string[];
}
