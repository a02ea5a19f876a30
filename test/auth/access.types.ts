import type { IncomingMessage } from 'node:http';
import { Cluster, Redis } from 'ioredis';
import {
  apiKeyAuthenticator,
  ApivalkModule,
  Authorize,
  jwtAuthenticator,
  passportAuthenticator,
  RateLimit,
  type Authenticator,
} from 'nestjs-apivalk';
import { redisRateLimitStorage } from 'nestjs-apivalk/redis';
import type { Strategy } from 'passport-jwt';

declare const strategy: Strategy;
type ExpressRequest = IncomingMessage & { method: string; originalUrl: string; cookies: Record<string, string> };

class Sessions implements Authenticator {
  readonly name = 'session';
  readonly securityScheme = { type: 'apiKey', in: 'cookie', name: 'sid' } as const;
  authenticate(request: ExpressRequest) {
    return Promise.resolve(request.cookies['sid'] ? { id: 1 } : null);
  }
}

ApivalkModule.forRoot({
  auth: {
    authenticators: [
      Sessions,
      jwtAuthenticator({ secret: process.env['SECRET'], issuer: process.env['ISSUER'] }),
      apiKeyAuthenticator({ verify: (key: string) => (key === 'good' ? { id: 'robot', scopes: ['read'] } : null) }),
      passportAuthenticator(strategy, {
        securityScheme: { type: 'http', scheme: 'bearer' },
        mapUser: (user: { login: string }) => ({ id: user.login }),
      }),
    ],
  },
  rateLimit: { storage: redisRateLimitStorage(Math.random() ? new Redis() : new Cluster([])) },
});

// @ts-expect-error A boolean does not say who the caller is.
apiKeyAuthenticator({ verify: (key) => key === 'good' });
// @ts-expect-error Unsigned tokens are never accepted.
jwtAuthenticator({ secret: 's', algorithms: ['none'] });
// @ts-expect-error Scopes are a list.
Authorize({ scopes: 'read' });
// @ts-expect-error There is no such way to count.
RateLimit({ limit: 1, ttl: 1, by: 'user' });
