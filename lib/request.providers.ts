import type { Provider } from '@nestjs/common';

export const requestProviders: Provider[] = [];
