import type { INestApplication } from '@nestjs/common';
import { fieldOptions } from '../contract/build-field';
import { propertiesOf } from '../contract/properties';
import { RoutePlans } from '../pipeline/route-plans';

/** The ids for which only the source knows whether they are generated. A previewed app has no sources to ask. */
export function guessedIds(app: INestApplication): string[] {
  const resources = app.get(RoutePlans).all.flatMap(({ resource }) => resource ?? []);
  const names = resources
    .filter(({ operation, body }) => operation === 'create' && body)
    .flatMap(({ contract, id }) =>
      propertiesOf(contract.dto)
        .properties.filter((property) => id.some(({ name, readOnly }) => name === property.name && !readOnly))
        .filter((property) => fieldOptions(property).readOnly === undefined)
        .map(({ name }) => `${contract.name}.${name}`),
    );
  return [...new Set(names)];
}
