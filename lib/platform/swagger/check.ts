import { ApiExtraModels, ApiProperty, ApiQuery, ApiResponse, PickType } from '@nestjs/swagger';
import { Allow } from 'class-validator';
import { LINK, linkMappedTypes } from '../class-validator/mapped-types';
import { rulesOf } from '../class-validator/rules';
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

/** A mapped type that lost its link would lose its class's row scope. */
export function checkMappedTypes(): void {
  class Probe {
    @Allow() kept: unknown;
  }
  linkMappedTypes((source) => (source === Probe ? {} : undefined));
  const names = rulesOf(PickType(Probe, ['kept'])).map(({ propertyName }) => propertyName);
  // Where mapped types cannot load class-validator, as in some bundles, they copy nothing at all.
  if (names.includes('kept') && !names.includes(LINK))
    throw trickFailed('@nestjs/swagger', 'mapped types would lose their row scopes');
}
