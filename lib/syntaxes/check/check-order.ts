import type { Contract } from '../../query/fields/contract';
import { defaultOrder, orderOf, type ChosenSort, type Order } from '../../query/paging/order';
import type { Terms } from '../terms';
import type { Checker } from './checker';
import { follow } from './follow';
import { quote } from './suggest';

const directions = ['asc', 'desc'] as const;

/** @param depth the number of relations that lead to `root`. */
export function checkOrder(checker: Checker, root: Contract, { order }: Pick<Terms, 'order'>, depth = 0): Order {
  const chosen: ChosenSort[] = [];
  if (order && checker.within('conditions', order.value.length, order.property)) {
    const { property } = order;
    for (const { field, direction: sent, otherwise = 'asc' } of order.value) {
      const direction = directions.find((name) => name === sent?.trim().toLowerCase());
      const reached = follow(root, field, 'filter');
      const { relations, contract, rest } = reached;
      const rule = contract.sorts.get(rest);
      const invalid = `Invalid sort field ${quote(field)}`;
      if (relations.some(({ many }) => many))
        checker.fault(property, 'invalid_sort', `${invalid}: a row has many of them`);
      else if (!rule)
        checker.fault(
          property,
          'invalid_sort',
          invalid + checker.suggestion(reached, [...contract.sorts.keys()], 'filter'),
        );
      else if (sent && !direction)
        checker.fault(property, 'invalid_sort', `Invalid sort direction ${quote(sent)}: use asc or desc`);
      else if (checker.admit(relations, property, depth)) {
        const taken = direction ?? rule.direction ?? rule.default ?? otherwise;
        for (const key of rule[taken]) checker.guardPath(key);
        chosen.push({ relations, rule, direction: taken });
      }
    }
  }
  return chosen.length > 0 ? orderOf(root, chosen) : defaultOrder(root);
}
