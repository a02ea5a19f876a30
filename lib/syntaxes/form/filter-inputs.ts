import { allowedOperators, operandShape, takesList } from '../../query/conditions/operators';
import type { Filter } from '../../query/fields/contract';
import type { ListSettings } from '../../query/list-settings';
import { isNumeric, type ValueShape } from '../../query/values/value-type';
import { splitBrackets } from '../query-string';
import { buildInput, type Choice, type Control, type LooseInput } from './build-input';
import type { FilterFormOptions } from './form';
import { labelOf } from './label-of';
import type { SentParameter } from './sent-parameters';

export interface FilterField {
  readonly path: string;
  readonly label: string;
  readonly filter: Filter;
  readonly isId: boolean;
}

const operatorWords = new Map([
  ['eq', 'is'],
  ['ieq', 'is'],
  ['ne', 'other than'],
  ['in', 'is one of'],
  ['nin', 'is none of'],
  ['null', 'is empty'],
  ['gt', 'above'],
  ['gte', 'from'],
  ['lt', 'below'],
  ['lte', 'to'],
  ['between][0', 'from'],
  ['between][1', 'to'],
]);

/**
 * A filter's usual inputs, and one for each other parameter that was sent for it. Every input keeps the name and value
 * that were sent, so submitting the form unchanged asks the same question.
 */
export function filterInputs(
  field: FilterField,
  parameters: readonly SentParameter[],
  { operators }: ListSettings,
  options: FilterFormOptions,
): LooseInput[] {
  const { path, label, filter } = field;
  const allowed = allowedOperators(filter, operators);
  const given = options.choices && Object.hasOwn(options.choices, path) ? options.choices[path] : undefined;

  function controlOf(name: string): Control & { readonly asks: string } {
    const [, ...keys] = splitBrackets(name);
    const item = /^\d*$/.test(keys.at(-1) ?? 'none') ? keys.pop() : undefined;
    const negated = keys[0] === 'not' && keys.shift();
    const operator = keys.join('][') || allowed[0]!;
    const shape = operandShape(operator, filter.shape, operators);
    const list = item === undefined && takesList(operator, operators);
    const members = operator === 'between' ? undefined : choicesOf(shape, shape === filter.shape ? given : undefined);

    const asked = operator === 'between' && item ? `between][${item}` : operator;
    const implied = !negated && asked === allowed[0] && operator !== 'null' && !range;
    const words = operatorWords.get(asked) ?? asked.replaceAll('_', ' ');
    return {
      name,
      asks: `${negated}:${asked}`,
      label: implied ? label : `${label} ${negated ? words.replace(/^(is\b)? ?/, '$1 not ').trim() : words}`,
      shape,
      list,
      choices: members && (list ? members : [{ value: '', label: options.anyLabel ?? 'Any' }, ...members]),
    };
  }

  const range = given || field.isId ? undefined : rangeOf(filter, allowed);
  const usual = (range?.map((end) => `${path}[${end}]`) ?? [path]).map(controlOf);
  const inputs = new Map(usual.map(({ asks }) => [asks, [] as LooseInput[]]));

  const byName = new Map<string, SentParameter[]>();
  for (const sent of parameters) {
    if (sent.base === path && sent.value !== '') byName.set(sent.name, [...(byName.get(sent.name) ?? []), sent]);
  }
  for (const [name, sent] of byName) {
    const control = controlOf(name);
    const groups = control.list && control.choices ? [sent] : sent.map((one) => [one]);
    inputs.set(control.asks, [...(inputs.get(control.asks) ?? []), ...groups.map((one) => buildInput(control, one))]);
  }
  for (const control of usual)
    if (inputs.get(control.asks)!.length === 0) inputs.set(control.asks, [buildInput(control, [])]);
  return [...inputs.values()].flat();
}

/** The keys of a range's two inputs. Text has no range in a form, unless `between` is all that it offers. */
function rangeOf({ shape }: Filter, allowed: readonly string[]): readonly string[] | undefined {
  const ordered = isNumeric(shape.type) || shape.type === 'date' || shape.type === 'datetime';
  const ends = [
    ['gte', 'gt'].find((name) => allowed.includes(name)),
    ['lte', 'lt'].find((name) => allowed.includes(name)),
  ];
  if (ordered && ends.every((end) => end !== undefined)) return ends;
  return (ordered ? allowed.includes('between') : allowed[0] === 'between') ? ['between][0', 'between][1'] : undefined;
}

function choicesOf(shape: ValueShape, given: NonNullable<FilterFormOptions['choices']>[string] | undefined) {
  const own = given?.map((choice) => (typeof choice === 'object' ? choice : { value: choice, label: String(choice) }));
  const members = shape.members?.map((value) => ({
    value,
    label: typeof value === 'number' ? `${value}` : labelOf(value),
  }));
  const choices = own ?? (shape.type === 'boolean' ? yesAndNo : members);
  return choices?.map(({ value, label }): Choice => ({ value: String(value), label }));
}

const yesAndNo = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];
