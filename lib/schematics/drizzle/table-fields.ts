import ts from 'typescript';
import type { Property } from '../dto/property';
import { calleeOf, entriesOf, evaluateCallback } from '../source/evaluate';
import { findAll } from '../source/parse';
import type { App } from '../workspace/app';
import type { Table } from './find-tables';
import { readColumn, type Column } from './read-column';

export function tableFields(app: App, table: Table): Property[] {
  const { values, unread } = entriesOf(app, evaluateCallback(app, table.columns));
  const columns = [...values].map(([name, node]) => ({ name, ...readColumn(app, node) }));
  const key = keyOf(app, table, columns);

  const fields = columns.map(({ name, ...column }): Property => {
    const path = [name];
    if (!/^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name)) return { kind: 'left-out', path, reason: 'it is no identifier' };
    const has = (method: RegExp) => column.calls.some((call) => method.test(call));
    const id = key.includes(name);
    const isSerial = !!column.builder?.endsWith('serial');
    const isRowId = table.dialect === 'sqlite' && id && key.length === 1 && /^int(eger)?$/.test(column.builder ?? '');
    const hasDefault = has(/^\$?default/);
    const isReference = has(/^references$/);
    const isGenerated =
      isSerial ||
      (isRowId && !isReference) ||
      has(/^(generated|autoincrement|defaultRandom)/) ||
      (id && key.length === 1 && hasDefault);
    const isLong = table.dialect === 'mysql' && !!column.builder?.endsWith('text');
    return {
      kind: 'field',
      path,
      type: column.type,
      id,
      nullable: !id && !isSerial && !has(/^notNull$|AsIdentity$/),
      hasDefault,
      readOnly: isGenerated || has(/^\$?onUpdate/),
      scale: column.literal('scale'),
      length: column.literal('length'),
      comparable: id || !isLong,
      searchable: !isGenerated && !isReference,
    };
  });
  const reason = 'its source is not in this app, or is computed';
  return [...fields, ...unread.map((text): Property => ({ kind: 'left-out', path: [`(${text})`], reason }))];
}

/** A required unique column serves where there is no primary key. */
function keyOf(app: App, { extras }: Table, columns: readonly (Column & { name: string })[]): string[] {
  const having = (...methods: string[]) =>
    columns.filter(({ calls }) => methods.every((method) => calls.includes(method))).map(({ name }) => name);
  const calls = extras ? findAll(evaluateCallback(app, extras), ts.isCallExpression) : [];
  const composite = calls.find((call) => calleeOf(call) === 'primaryKey');
  const listed = (composite?.arguments ?? [])
    .flatMap((argument) => findAll(argument, ts.isIdentifier))
    .filter(({ parent }) => !ts.isPropertyAssignment(parent))
    .filter((name) => !ts.isPropertyAccessExpression(name.parent) || name.parent.name === name)
    .map(({ text }) => text);
  return [having('primaryKey'), listed, having('unique', 'notNull').slice(0, 1)].find((key) => key.length > 0) ?? [];
}
