import type { Provider } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { AccessGuard } from './access.guard';
import { Authenticators } from './auth/authenticators';
import { RateLimiter } from './rate-limit/rate-limiter';

export const accessProviders: Provider[] = [Authenticators, RateLimiter, { provide: APP_GUARD, useClass: AccessGuard }];
