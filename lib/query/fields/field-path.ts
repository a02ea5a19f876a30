import type { Contract, Field, FieldPath, Mode, Relation } from './contract';

/** Follows the relations at the start of a dotted path. `rest` is empty when the path names a relation. */
export function followRelations(
  contract: Contract,
  path: string,
): { relations: Relation[]; contract: Contract; rest: string } {
  const relations: Relation[] = [];
  let start = 0;
  while (start < path.length) {
    const dot = path.indexOf('.', start);
    const end = dot < 0 || dot === path.length - 1 ? path.length : dot;
    const relation = contract.relations.get(path.slice(start, end));
    if (!relation) break;
    relations.push(relation);
    contract = relation.target;
    start = end + 1;
  }
  return { relations, contract, rest: path.slice(start) };
}

/** Finds any field, hidden ones included. It is for the app's own code, not for what clients send. */
export function findField(root: Contract, path: string): FieldPath | undefined {
  const { relations, contract, rest } = followRelations(root, path);
  let field: Field | undefined;
  for (const name of rest.split('.')) {
    field = (field?.children ?? contract.fields).get(name);
    if (!field) return undefined;
  }
  return field && { relations, field };
}

export function nameOf({ relations, field }: FieldPath): string {
  const own = field.parent ? `${nameOf({ relations: [], field: field.parent })}.${field.name}` : field.name;
  return relations.map((relation) => `${relation.name}.`).join('') + own;
}

/** What a DTO's rows are called: `vet visit` for `VetVisitDto`. */
export function nounOf({ name }: Contract): string {
  return name
    .replace(/(?<=.)(Dto|DTO|Entity)$/, '')
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase();
}

/** Whether clients may never learn the field's value. */
export function isSecret(field: Field): boolean {
  return field.hidden || field.writeOnly || (field.parent !== undefined && isSecret(field.parent));
}

/** Whether the field is sent out in a mode. */
export function isSent(field: Field, mode: Mode): boolean {
  return !isSecret(field) && field.modes.includes(mode);
}
