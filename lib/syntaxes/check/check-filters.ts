import { and, not, or, quantified, some, someWithout, TRUE, type Condition } from '../../query/conditions/condition';
import { filterCondition, type FilterUse } from '../../query/conditions/filter-condition';
import {
  allowedOperators,
  isOperator,
  operandShape,
  takesFieldValue,
  takesList,
} from '../../query/conditions/operators';
import { RequestError } from '../../query/errors/errors';
import type { Contract, Filter, Relation } from '../../query/fields/contract';
import type { ClientCondition } from '../../query/rows/facets';
import { Invalid } from '../../query/values/invalid';
import { parseOperand, type Operand } from '../../query/values/operand';
import type { FieldTerm, FilterTerm } from '../terms';
import type { Checker } from './checker';
import { follow, type Reached } from './follow';
import { permits } from './permits';
import { quote, suggest } from './suggest';

export interface CheckedFilters {
  /** The conditions of the terms, which are ANDed. */
  readonly parts: ClientCondition['parts'][number][];
  readonly uses: FilterUse[];
  readonly pending: FilterUse[];
  beyondUses: string | undefined;
}

/**
 * The position of a term in the request. `plain` terms are ANDed at the top, so a handler can apply them one by one.
 */
interface FilterContext {
  readonly contract: Contract;
  readonly plain: boolean;
  readonly relationDepth: number;
}

/**
 * Checks every syntax's filters against the DTO, and casts their values. An invalid or empty term is left out.
 * @param depth the number of relations that lead to `root`.
 */
export function checkFilters(
  checker: Checker,
  root: Contract,
  terms: readonly FilterTerm[],
  depth = 0,
): CheckedFilters {
  const { settings, context } = checker;
  const found: CheckedFilters = { parts: [], uses: [], pending: [], beyondUses: undefined };

  function checkPart(term: FilterTerm): void {
    if (term.kind === 'and' || (term.kind === 'or' && term.terms.length === 1)) return term.terms.forEach(checkPart);
    const next = found.uses.length;
    const condition = check(term, { contract: root, plain: depth === 0, relationDepth: depth });
    if (condition) found.parts.push({ condition, use: found.uses[next] });
  }

  function check(term: FilterTerm, filterContext: FilterContext): Condition | undefined {
    switch (term.kind) {
      case 'field':
        return checkField(term, filterContext);
      case 'and':
      case 'or': {
        const inner = { ...filterContext, plain: false };
        const conditions = term.terms
          .map((member) => check(member, inner))
          .filter((condition) => condition !== undefined);
        return conditions.length > 0 ? (term.kind === 'and' ? and : or)(conditions) : undefined;
      }
      case 'not': {
        if (term.term.kind === 'field' && !term.term.negation)
          return checkField({ ...term.term, negation: 'complement' }, filterContext);
        const condition = check(term.term, { ...filterContext, plain: false });
        return condition && not(condition);
      }
      default: {
        const property = term.property ?? term.path;
        const reached = follow(filterContext.contract, term.path, 'filter');
        if (reached.rest !== '' || reached.relations.length === 0) {
          return checker.fault(
            property,
            'unknown_field',
            `Unknown relation ${quote(term.path)}${checker.suggestion(reached, [], 'filter')}`,
          );
        }
        if (!checker.admit(reached.relations, property, filterContext.relationDepth)) return undefined;
        const relationDepth = filterContext.relationDepth + reached.relations.length;
        const condition = check(term.term, {
          ...filterContext,
          contract: reached.contract,
          plain: false,
          relationDepth,
        });
        return condition && quantified(term.kind, reached.relations, condition);
      }
    }
  }

  function checkField(term: FieldTerm, filterContext: FilterContext): Condition | undefined {
    const { path, property = path } = term;
    const reached = followToFilter(filterContext.contract, path, term.operator);
    const { relations, contract, rest } = reached;
    const filter = rest === '' && relations.length > 0 ? presence : contract.filters.get(rest);
    if (!filter || filter.hidden) return unknown(term, reached);
    if (!term.literal && term.values.every((value) => value === '')) return undefined;

    const allowed = allowedOperators(filter, settings.operators);
    const first = filter === presence ? 'eq' : allowed[0]!;
    const wanted = term.operator ?? first;
    const operator = term.orFirst && !permits(allowed, wanted, term.negation) ? first : wanted;
    if (!permits(allowed, operator, term.negation)) return refuseOperator(operator, allowed, term);
    if (!checker.admit(relations, property, filterContext.relationDepth)) return undefined;
    for (const target of filter.targets) checker.guardPath(target);
    const operands = checkValues(term, operator, filter);
    if (!operands) return undefined;

    // SQL's NOT of IS NULL is IS NOT NULL, which behind a to-many relation still asks for some child.
    const flipped = operator === 'null' && term.negation === 'sql';
    const use = {
      filter,
      contract,
      relations,
      operator,
      operands: flipped ? operands.map((isNull) => !isNull) : operands,
      exactCase: term.exactCase ?? filter.exactCase,
      negation: flipped ? undefined : term.negation,
    };
    if (filter.apply && (!filterContext.plain || relations.length > 0 || term.negation)) {
      const problem = depth > 0 ? 'cannot filter included rows' : 'can only be sent as a parameter of its own';
      return checker.fault(property, 'not_supported', `${path} ${problem}`);
    }
    const condition = filter === presence ? relationPresence(relations, use) : conditionOf(use, term);
    if (!condition) return undefined;
    if (filterContext.plain)
      found.uses.push(
        filter === presence
          ? { ...use, filter: { ...presence, name: relations.at(-1)!.name }, relations: relations.slice(0, -1) }
          : use,
      );
    else found.beyondUses ??= property;

    if (!filter.apply) return condition;
    found.pending.push(use);
    return undefined;
  }

  function conditionOf(use: FilterUse, { path, property = path }: FieldTerm): Condition | undefined {
    try {
      return use.filter.apply ? TRUE : filterCondition(use, settings, context);
    } catch (error) {
      // Too many values that ignore accents are reported with the request's other errors, under the client's name.
      if (!use.filter.ignoresAccents || !(error instanceof RequestError) || error.status !== 422) throw error;
      return checker.report(error.issues.map((issue) => ({ ...issue, property })));
    }
  }

  function unknown({ path, property = path, optional }: FieldTerm, reached: Reached): undefined {
    if (optional && !settings.strict) return undefined;
    const names = [...reached.contract.filters.values()].filter(({ hidden }) => !hidden).map(({ name }) => name);
    return checker.fault(
      property,
      'unknown_field',
      `Unknown filter ${quote(path)}${checker.suggestion(reached, names, 'filter')}`,
    );
  }

  function refuseOperator(
    operator: string,
    allowed: readonly string[],
    { path, property = path }: FieldTerm,
  ): undefined {
    if (isOperator(operator, settings.operators)) {
      return checker.fault(
        property,
        'operator_not_allowed',
        `${path} does not allow "${operator}". It allows ${allowed.join(', ')}`,
      );
    }
    const hint = suggest(operator.slice(0, 50), allowed) || `. It allows ${allowed.join(', ')}`;
    return checker.fault(property, 'unknown_operator', `Unknown operator ${quote(operator)} for ${path}${hint}`);
  }

  function checkValues(term: FieldTerm, operator: string, filter: Filter): Operand[] | undefined {
    const shape = operandShape(operator, filter.shape, settings.operators);
    const { path, property = path, split, literal } = term;
    const list = takesList(operator, settings.operators);
    const sent = (value: string) => (shape.type === 'string' || shape.type === 'binary' ? value : value.trim()) !== '';
    const texts =
      list && split
        ? term.values.flatMap(split).filter((item) => item === '' || sent(item))
        : term.values.filter((value) => literal || sent(value));
    if (texts.length === 0 && !literal) return undefined;

    // The values of `eq` become one SQL list. With other operators, or when accents are ignored, each value is a
    // condition of its own.
    const cost = (list || operator === 'eq') && !filter.ignoresAccents ? 1 : texts.length;
    if (!checker.spend(cost, property) || !checker.within('listItems', texts.length, property)) return undefined;
    if (operator === 'between' && texts.length !== 2)
      return checker.fault(property, 'invalid_value', `${path} must have two values for between, such as 1,5`);

    const operands: Operand[] = [];
    for (const text of texts) {
      if (!checker.within('valueLength', text.length > settings.limits.valueLength ? [...text].length : 0, property))
        return undefined;
      const operand = parseOperand(shape, text, settings.timezone);
      if (operand instanceof Invalid) return checker.invalid(property, operand, path);
      const issues =
        filter.rules && takesFieldValue(operator) ? filter.rules.check(operand, path, property) : undefined;
      if (issues?.length) return checker.report(issues);
      operands.push(operand);
    }
    return operands;
  }

  terms.forEach(checkPart);
  return found;
}

/**
 * Follows a path to its filter. If a filter has the name of a relation, the name means the filter, unless the operator
 * is `null` and the filter does not allow that.
 */
function followToFilter(root: Contract, path: string, operator: string | undefined): Reached {
  const reached = follow(root, path, 'filter');
  const { relations, rest } = reached;
  const last = rest === '' ? relations.at(-1) : undefined;
  const contract = relations.at(-2)?.target ?? root;
  const filter = last && contract.filters.get(last.name);
  if (!filter || filter.hidden || (operator === 'null' && filter.operators?.includes('null') === false)) return reached;
  return { relations: relations.slice(0, -1), contract, rest: filter.name };
}

/** The implicit filter of a relation, `relation[null]`, which tests whether a related row exists. */
const presence: Filter = {
  name: '',
  shape: { type: 'json', array: false },
  operators: ['null'],
  targets: [],
  match: 'any',
  exactCase: false,
  hidden: false,
  where: undefined,
  apply: undefined,
  description: undefined,
};

function relationPresence(relations: readonly Relation[], { operands, negation }: FilterUse): Condition {
  const exists = some(relations.slice(-1), TRUE);
  const before = relations.slice(0, -1);
  const condition = or(operands.map((isNull) => (isNull ? someWithout(before, exists) : some(before, exists))));
  return negation ? not(condition) : condition;
}
