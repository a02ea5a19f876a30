import { ApiExtraModels, ApiProperty, ApiQuery, ApiResponse } from '@nestjs/swagger';
import { trickFailed } from '../trick-failed';
import { apiPropertyOf, documentedProperties } from './api-properties';
import { keys } from './keys';

export function checkSwagger(): void {
  class Probe {}
  const handler = () => undefined;
  ApiProperty({ type: String, writeOnly: true })(Probe.prototype, 'secret');
  for (const decorate of [ApiQuery({ name: 'query' }), ApiResponse({ status: 200 }), ApiExtraModels(Probe)])
    decorate(Probe.prototype, 'handler', { value: handler });

  const works =
    documentedProperties(Probe).includes('secret') &&
    apiPropertyOf(Probe, 'secret')?.['writeOnly'] === true &&
    [keys.parameters, keys.responses, keys.extraModels].every((key) => Reflect.hasMetadata(key, handler));
  if (!works) throw trickFailed('@nestjs/swagger', 'its decorators cannot be read');
}
