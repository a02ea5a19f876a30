import type { PlatformRequest, PlatformResponse } from '../http/request-response';

/** A route as the platform's router holds it. */
export interface RegisteredRoute {
  /** The tag of its handler. */
  readonly tag: symbol;
  /** On Nest 12 this is `AnimalsController.list`, which tells apart the controllers that inherit one handler. */
  readonly name: string;
}

export interface BodyParsing {
  /** Decides whether our parser reads a request's body. `isClaimed` returns the earlier decision. */
  readonly claim: (request: PlatformRequest) => boolean;
  readonly isClaimed: (request: PlatformRequest) => boolean;
  readonly claimsAll: boolean;
  readonly parse: (request: PlatformRequest, bytes: Buffer) => unknown;
  readonly limit: number | undefined;
  /** Nest's `rawBody` option. */
  readonly rawBody: boolean;
  readonly addNestParsers: () => void;
}

/** The operations that differ between Express and Fastify. */
export interface HttpPlatform {
  /** Adds the parsers of JSON and forms. */
  parseBodies(parsing: BodyParsing): void;
  /** Runs for each request, before the guards. */
  onRequest(hook: (request: PlatformRequest, response: PlatformResponse) => void): void;
  /** Runs before an object is sent as JSON. */
  onJson(hook: (body: unknown, response: PlatformResponse) => void): void;
  /** Must be called with each tagged handler before Nest registers that handler. */
  expectRoute(handler: object): void;
  /** Whether the router holds any route with a tag. */
  knowsRoutes(): boolean;
  /** The route that a request is for. It works before the request reaches that route. */
  routeOf(request: PlatformRequest): RegisteredRoute | undefined;
  /** The methods that have a route at a path. */
  allowedMethods(path: string): string[];
}
