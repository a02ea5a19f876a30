import type { Provider } from '@nestjs/common';
import { Documentation } from './openapi/documentation';
import { RouteDescriber } from './openapi/route-describer';

export const openApiProviders: Provider[] = [RouteDescriber, Documentation];
