import type { Provider } from '@nestjs/common';

export const openApiProviders: Provider[] = [];
