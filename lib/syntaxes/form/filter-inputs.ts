import { allowedOperators, operandShape } from '../../query/conditions/operators';
import type { Filter } from '../../query/fields/contract';
import { parseValue } from '../../query/values/parse-value';
import { isNumeric, type ValueShape } from '../../query/values/value-type';
import { buildInput, type Choice, type Control, type LooseInput } from './build-input';
import { choiceCounts } from './choice-counts';
import type { FilterFormOptions } from './form';
import { formError, type FormRequest } from './form-request';
import { labelOf } from './label-of';
import type { SentParameter } from './sent-parameters';

export interface FilterField {
  readonly path: string;
  readonly label: string;
  readonly filter: Filter;
  readonly isId: boolean;
  readonly required: boolean;
}

interface FilterControl extends Control {
  /** A key that is equal for parameters that are spelt differently but make the same test. */
  readonly asks: string;
}

/** The operators for which several ticked checkboxes mean "any of these". */
const checkboxOperators = ['eq', 'in', 'nin', 'has'];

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
export function filterInputs(field: FilterField, request: FormRequest): LooseInput[] {
  const { path, filter } = field;
  const { state, spelling, parameters, options } = request;
  const wantsCheckboxes = options.checkboxes?.includes(path) ?? false;
  const hasRange = !wantsCheckboxes && !field.isId && !givenChoices(options, path);
  const range = hasRange ? rangeNames(field, request) : undefined;
  const control = (name: string, sent: readonly SentParameter[] = []) =>
    controlOf(field, request, { name, sent, inRange: range !== undefined, wantsCheckboxes });

  const several = wantsCheckboxes && filter.shape.type !== 'boolean';
  const usual = (range ?? [spelling.plainName(path, filter, several)]).map((name) => control(name));
  if (wantsCheckboxes && !usual[0]!.checkboxes) {
    const fix = `Use a boolean, or a filter with choices whose first operator is ${checkboxOperators.join(', ')}`;
    throw formError(state, `"${path}" cannot be shown as checkboxes`, fix);
  }

  const own = parameters.filter(({ base, value }) => base === path && value !== '');
  const byName = new Map<string, SentParameter[]>();
  for (const sent of own) byName.set(sent.name, [...(byName.get(sent.name) ?? []), sent]);

  const inputs = new Map(usual.map(({ asks }) => [asks, [] as LooseInput[]]));
  for (const [name, sent] of byName) {
    let shown = control(name, sent);
    // The repeats of `species[eq]` must all hold, so a second tick needs the usual name.
    if (several && own.length === 1 && !shown.checkboxes && shown.choices && shown.asks === usual[0]!.asks)
      shown = usual[0]!.list === 'commas' && /[,"]/.test(sent[0]!.value) ? shown : control(usual[0]!.name, sent);
    const groups = shown.choices && (shown.list || shown.checkboxes) ? [sent] : sent.map((one) => [one]);
    inputs.set(shown.asks, [...(inputs.get(shown.asks) ?? []), ...groups.map((one) => buildInput(shown, one))]);
  }
  for (const empty of usual) if (inputs.get(empty.asks)!.length === 0) inputs.set(empty.asks, [buildInput(empty, [])]);
  return [...inputs.values()].flat();
}

function controlOf(
  { path, label: fieldLabel, filter, required }: FilterField,
  { state, spelling, options }: FormRequest,
  use: { name: string; sent: readonly SentParameter[]; inRange: boolean; wantsCheckboxes: boolean },
): FilterControl {
  const { operators } = state.settings;
  const { name, sent, inRange, wantsCheckboxes } = use;
  const { operator, negated, index, list, joinsRepeats, ...read } = spelling.read(name, filter);
  const shape = read.shape ?? operandShape(operator, filter.shape, operators);
  const given = shape === filter.shape ? givenChoices(options, path) : undefined;
  const members = operator === 'between' ? undefined : choicesOf(shape, given);

  // Among checkboxes, `in` and repeats of `eq` are the same question.
  const normal = (name: string) => (wantsCheckboxes && name === 'in' ? 'eq' : name);
  const asked = operator === 'between' && index ? `between][${index}` : normal(operator);
  const isPlain = !negated && !inRange && asked === normal(allowedOperators(filter, operators)[0]!);
  const words = operatorWords.get(asked) ?? asked.replaceAll('_', ' ');
  const test = negated ? words.replace(/^(is\b)? ?/, '$1 not ').trim() : words;
  const label = isPlain && operator !== 'null' ? fieldLabel : `${fieldLabel} ${test}`;
  const isCounted = !negated && ['eq', 'in', 'has'].includes(operator);
  const countOf = isCounted ? choiceCounts(options.counts, path, shape, state.settings) : undefined;
  const control = { name, asks: `${negated}:${asked}`, label, shape, list, countOf };

  if (wantsCheckboxes && members) {
    // An empty checkbox sends nothing, so only a select can show a request for `false`.
    if (shape.type === 'boolean' && isPlain && sent.every(({ value }) => parseValue(shape, value, 'UTC') === true))
      return { ...control, checkboxes: true, choices: [{ value: 'true', label }] };
    if (shape.type !== 'boolean' && joinsRepeats && checkboxOperators.includes(operator))
      return { ...control, checkboxes: true, choices: members };
  }
  const any = { value: '', label: required && isPlain ? 'Choose' : (options.anyLabel ?? 'Any') };
  return { ...control, choices: members && (list ? members : [any, ...members]) };
}

/** The parameters of a range's two inputs. Text has no range in a form, unless `between` is all that it offers. */
function rangeNames({ path, filter }: FilterField, { state, spelling }: FormRequest): string[] | undefined {
  const { type } = filter.shape;
  const allowed = allowedOperators(filter, state.settings.operators);
  const ordered = isNumeric(type) || type === 'date' || type === 'datetime';
  const ends = [
    ['gte', 'gt'].find((name) => allowed.includes(name)),
    ['lte', 'lt'].find((name) => allowed.includes(name)),
  ];
  if (ordered && ends.every((end) => end !== undefined)) return ends.map((end) => spelling.operatorName(path, end));
  const hasBetween = ordered ? allowed.includes('between') : allowed[0] === 'between';
  return hasBetween ? ([0, 1] as const).map((end) => spelling.operatorName(path, 'between', end)) : undefined;
}

function givenChoices({ choices }: FilterFormOptions, path: string) {
  return choices && Object.hasOwn(choices, path) ? choices[path] : undefined;
}

function choicesOf(shape: ValueShape, given: ReturnType<typeof givenChoices>) {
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
