import { looksSecret, type Field, type Property } from '../dto/property';
import { kebabCase } from '../names';
import { quote } from '../templates/quote';
import type { Model } from './orm';

// TypeORM has decorators for these columns. Prisma and Drizzle have only their usual names.
const WRITE_TIME = /^(created|inserted|updated|modified)(-(at|on|date|time))?$/;
const DELETE_TIME = /^(deleted-(at|on|date|time)|delete-(date|time))$/;

/** A model's properties for its DTO: the server sets the times of writes, and secrets and deletes are not shown. */
export function dtoPropertiesOf(model: Model): Property[] {
  return model.properties().map((property) => {
    if (property.kind !== 'field') return property;
    const { path, id } = property;
    if (looksSecret(path) && !id) return { kind: 'left-out', path, reason: 'it looks like a secret' };
    if (isDeleteTime(property)) return { kind: 'left-out', path, reason: 'it marks deleted rows' };
    return property.hasDefault && isTimeNamed(property, WRITE_TIME) ? { ...property, readOnly: true } : property;
  });
}

/** The source text of the `softDelete` option, if the model or one that it leads to marks its deleted rows. */
export function softDeleteOf(root: Model): string | undefined {
  const reached = new Set([root]);
  const markers = new Map<string, string>();
  for (const model of reached) {
    for (const related of model.related()) reached.add(related);
    const marker = model.properties().find(isDeleteTime);
    if (marker) markers.set(model.name, marker.path[0]!);
  }
  const own = markers.get(root.name);
  const fitsAll = (model: Model) =>
    markers.get(model.name) === (model.properties().some(({ path }) => path[0] === own) ? own : undefined);
  if (own && [...reached].every(fitsAll)) return quote(own);
  const entries = [...markers].map(([model, marker]) => `${model}: ${quote(marker)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : undefined;
}

function isDeleteTime(property: Property): boolean {
  return property.kind === 'field' && property.nullable && isTimeNamed(property, DELETE_TIME);
}

function isTimeNamed({ path, type }: Field, name: RegExp): boolean {
  const words = kebabCase(path[0]!);
  // SQLite has no type for times, so apps often keep them as text.
  const isTime = type?.type === 'datetime' || (type?.type === 'string' && words.endsWith('-at'));
  return isTime && !type.array && name.test(words);
}
