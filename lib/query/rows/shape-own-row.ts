import type { ScopedViewer } from '../access/scoped-viewer';
import { DeclarationError } from '../errors/errors';
import { ownValue } from './own-value';
import { projectFields } from './project';
import type { Row } from './row';
import type { Selection } from './selection';
import { unrefinedError } from './unrefined-error';

/** Copies what a selection asks for from an object that the app's code has loaded, as it is sent out. */
export function shapeOwnRow(selection: Selection, row: object, viewer: ScopedViewer): Row {
  const { contract, fields, supporting, includes, mode } = selection;
  const asked = supporting ? fields.filter((field) => !supporting.includes(field)) : fields;
  const output = projectFields(contract, asked, row, mode, viewer);
  for (const { relation, selection: inner, refinement } of includes) {
    const loaded = [ownValue(contract, relation, row) ?? []].flat() as object[];
    if (loaded[0] instanceof Promise)
      throw new DeclarationError(
        `${contract.name}.${relation.name}`,
        'the row holds a promise for it',
        'Load it with the row',
      );
    if (refinement && !viewer.areFromSource(relation, loaded)) throw unrefinedError(contract, relation, refinement);
    const children = viewer
      .inScope(relation, loaded)
      .slice(0, relation.limit)
      .map((child) => shapeOwnRow(inner, child, viewer));
    const value = relation.many ? children : (children[0] ?? null);
    output[relation.name] = relation.outputTransform ? relation.outputTransform(value, row) : value;
  }
  return output;
}
