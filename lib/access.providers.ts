import type { Provider } from '@nestjs/common';

export const accessProviders: Provider[] = [];
