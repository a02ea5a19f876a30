import type { Coverage } from '../coverage/coverage';

/** What a platform's reader is told as Nest sets up its parsers. */
export interface BodyReading {
  readonly coverage: Coverage;
  readonly limit: number | undefined;
  /** Nest's `rawBody` option. */
  readonly rawBody: boolean;
  addNestParsers(): void;
}
