import { defaultOrder } from '../../query/paging/order';
import { defineSyntax } from '../define-syntax';
import { describeFilters } from '../describe-filters';
import { documentedSorts } from '../documented-paths';
import { setFormSpelling } from '../form/form-spelling';
import type { ListDefinition, Syntax } from '../syntax';
import type { FieldTerm, FilterTerm } from '../terms';
import { doctrinePaginatorSpelling } from './doctrine-paginator/form-spelling';
import { splitTests, suffixes, takesRepeats } from './doctrine-paginator/parameter-names';
import { gather, type Gathered } from './parsing/gather';
import { meaningOf } from './parsing/meanings';

/** The options of `doctrinePaginatorSyntax`. */
export interface DoctrinePaginatorOptions {
  /** How the filters of one request combine. @default 'and' */
  readonly mode?: 'and' | 'or';
  /** The form's `order_field_name`. @default 'order' */
  readonly orderParameter?: string;
  /** The form's `order_direction_field_name`. @default 'sort' */
  readonly directionParameter?: string;
}

/**
 * The URLs of softspring/doctrine-paginator: `?name__like___or___email__like=ann&order=name&sort=desc&rpp=50`.
 * The sizes that `rpp` may have are the list's `pageSizes`.
 */
export function doctrinePaginatorSyntax({
  mode = 'and',
  orderParameter = 'order',
  directionParameter = 'sort',
}: DoctrinePaginatorOptions = {}): Syntax {
  const own = [orderParameter, directionParameter];

  const syntax = defineSyntax({
    native: { limit: 'rpp', order_by: false },
    reserved: () => own,
    read(query, list) {
      const direction = query.get(directionParameter);
      const field = query.get(orderParameter) ?? (direction && defaultField(list));
      const parameters = gather(
        query.without((name) => own.includes(name)),
        takesRepeats,
      );
      const terms = parameters.flatMap((parameter) => readFilter(parameter, list));
      return {
        filters: [{ kind: mode, terms }],
        order: field ? { property: orderParameter, value: [{ field, direction }] } : undefined,
      };
    },
    link: (query, change) =>
      'sorts' in change
        ? query.with([
            [orderParameter, change.sorts[0]?.field],
            [directionParameter, change.sorts[0]?.direction],
          ])
        : undefined,
    describe(list) {
      const fields = documentedSorts(list.contract);
      const order = [
        { name: orderParameter, description: 'The field to sort by.', schema: { type: 'string', enum: fields } },
        { name: directionParameter, description: 'Its direction.', schema: { type: 'string', enum: ['asc', 'desc'] } },
      ];
      const filters = describeFilters(list, suffixes, ({ path, word, schema }) => ({
        name: path + (word && `__${word}`) + (schema['type'] === 'array' ? '[]' : ''),
        schema,
      }));
      return { parameters: [...(fields.length > 0 ? order : []), ...filters] };
    },
  });
  setFormSpelling(syntax, (list) => doctrinePaginatorSpelling(list, orderParameter, directionParameter));
  return syntax;
}

/** What a direction without a field applies to. */
function defaultField({ contract }: ListDefinition): string | undefined {
  return defaultOrder(contract).sorts[0]?.field ?? contract.id.find(({ name }) => contract.sorts.has(name))?.name;
}

function readFilter({ name, values }: Gathered, list: ListDefinition): FilterTerm {
  const tests = splitTests(list, name);
  const terms = tests.map(({ property, path, suffix }): FieldTerm => {
    const field = { kind: 'field', path, property, values } as const;
    if (suffix === 'is') return { ...field, operator: 'null', values: values.map(nullness) };
    const optional = tests.length === 1 && (suffix === '' || !Object.hasOwn(suffixes, suffix));
    return { ...field, ...meaningOf(suffixes, suffix), optional };
  });
  return { kind: 'or', terms };
}

function nullness(value: string): string {
  return value === 'null' ? 'true' : value === 'not_null' ? 'false' : value;
}
