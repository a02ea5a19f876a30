import type { Contract, Mode } from '../../query/fields/contract';
import { sentFields, type SelectedPath } from '../../query/rows/selection';
import type { Sent, Terms } from '../terms';
import type { Checker } from './checker';
import { follow } from './follow';
import { quote } from './suggest';

/** `fields` and `include`. */
export function checkPicks(checker: Checker, root: Contract, mode: Mode, { fields, include }: Terms): SelectedPath[] {
  const picks: SelectedPath[] = [];

  function check(sent: Sent<readonly string[]> | undefined, narrows: boolean): void {
    if (!sent || !checker.within('listItems', sent.value.length, sent.property)) return;
    for (const path of new Set(sent.value)) {
      const reached = follow(root, path, 'include');
      const { relations, contract, rest } = reached;
      const selectable = narrows ? sentFields(contract, relations.length > 0 ? 'list' : mode) : [];
      const field = selectable.find(({ name }) => name === rest);

      if (!field && (rest !== '' || relations.length === 0)) {
        const hint = checker.suggestion(
          reached,
          selectable.map(({ name }) => name),
          'include',
        );
        checker.fault(
          sent.property,
          'unknown_field',
          `Unknown ${narrows ? 'field' : 'relation'} ${quote(path)}${hint}`,
        );
      } else if (checker.admit(relations, sent.property)) {
        if (field) checker.guardPath({ relations, field });
        picks.push({ relations, field, narrows });
      }
    }
  }

  check(fields, true);
  check(include, false);
  return picks;
}
