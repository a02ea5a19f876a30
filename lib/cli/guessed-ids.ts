import type { INestApplication } from '@nestjs/common';
import { fieldOptions } from '../contract/build-field';
import { propertiesOf } from '../contract/properties';
import { ResourceRoutes } from '../resource/resource-routes';
import { Routes } from '../routes/discover-routes';

/** The ids of which only a resource's source could tell whether clients send them. A previewed app has no sources. */
export function guessedIds(app: INestApplication): string[] {
  const resources = app.get(Routes).all.flatMap((route) => app.get(ResourceRoutes).of(route) ?? []);
  const names = resources
    .filter(({ body }) => body?.mode === 'create')
    .flatMap(({ contract, id }) =>
      propertiesOf(contract.dto)
        .properties.filter((property) => id.some(({ name, readOnly }) => name === property.name && !readOnly))
        .filter((property) => fieldOptions(property).readOnly === undefined)
        .map(({ name }) => `${contract.name}.${name}`),
    );
  return [...new Set(names)];
}
