import { defaultOrder } from '../../query/paging/order';
import { defineSyntax } from '../define-syntax';
import { describeFilters } from '../describe-filters';
import { documentedSorts } from '../documented-paths';
import type { ListDefinition, Syntax } from '../syntax';
import type { FieldTerm, FilterTerm } from '../terms';
import { filterAt } from './parsing/filter-at';
import { gather, type Gathered } from './parsing/gather';
import { bare, comparisons, meaningOf, type Meanings } from './parsing/meanings';

export interface DoctrinePaginatorOptions {
  /** How the filters of one request combine. @default 'and' */
  readonly mode?: 'and' | 'or';
  /** The form's `order_field_name`. @default 'order' */
  readonly orderParameter?: string;
  /** The form's `order_direction_field_name`. @default 'sort' */
  readonly directionParameter?: string;
}

const suffixes: Meanings = {
  '': bare,
  like: { operator: 'contains' },
  in: { operator: 'in' },
  notIn: { operator: 'in', negation: 'sql' },
  between: { operator: 'between' },
  ...comparisons,
  null: { operator: 'null' },
};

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

  return defineSyntax({
    native: { limit: 'rpp', order_by: false },
    reserved: () => own,
    read(query, list) {
      const direction = query.get(directionParameter);
      const field = query.get(orderParameter) ?? (direction && defaultField(list));
      const parameters = gather(
        query.without((name) => own.includes(name)),
        (name) => /__(in|notIn|between)$/.test(name),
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
}

/** What a direction without a field applies to. */
function defaultField({ contract }: ListDefinition): string | undefined {
  return defaultOrder(contract).sorts[0]?.field ?? contract.id.find(({ name }) => contract.sorts.has(name))?.name;
}

function readFilter({ name, values }: Gathered, list: ListDefinition): FilterTerm {
  const names = name.split('___or___');
  const terms = names.map((property): FieldTerm => {
    const cut = filterAt(list, property) ? -1 : property.lastIndexOf('__');
    const [path, suffix] = cut > 0 ? [property.slice(0, cut), property.slice(cut + 2)] : [property, ''];
    const field = { kind: 'field', path, property, values } as const;
    if (suffix === 'is') return { ...field, operator: 'null', values: values.map(nullness) };
    const optional = names.length === 1 && (suffix === '' || !Object.hasOwn(suffixes, suffix));
    return { ...field, ...meaningOf(suffixes, suffix), optional };
  });
  return { kind: 'or', terms };
}

function nullness(value: string): string {
  return value === 'null' ? 'true' : value === 'not_null' ? 'false' : value;
}
