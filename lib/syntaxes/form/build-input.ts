import { parseDay } from '../../query/values/period';
import { parseValue } from '../../query/values/parse-value';
import { isNumeric, type ValueShape } from '../../query/values/value-type';
import { splitList } from '../native/split-quoted';
import type { FormInput } from './form';
import type { FilterTest } from './form-spelling';
import type { SentParameter } from './sent-parameters';

export interface Choice {
  readonly value: string;
  readonly label: string;
}

/** An input before it has a value. */
export interface Control {
  readonly name: string;
  readonly label: string;
  readonly shape: ValueShape;
  readonly choices?: readonly Choice[] | undefined;
  readonly list?: FilterTest['list'];
  /** Whether its choices are checkboxes. Without this they make a select. */
  readonly checkboxes?: boolean;
  readonly countOf?: ((value: string) => number | undefined) | undefined;
}

/** An input that is not yet part of a form. */
export type LooseInput = Omit<FormInput, 'id' | 'form'>;

// What browsers keep in a number input.
const FLOAT = /^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i;

/** Shows parameters in one input. Only a list or checkboxes take more than one. */
export function buildInput(control: Control, sent: readonly SentParameter[]): LooseInput {
  const { name, label, shape, choices, list, checkboxes = false } = control;
  const commas = list === 'commas';
  const value = sent.map(({ value }) => value).join(',');
  const errors = [...new Set(sent.flatMap(({ errors }) => errors))];
  const input = { name, label, value, errors, choices: [], multiple: false };

  if (choices) {
    const multiple = checkboxes || list !== undefined;
    const values = multiple ? sent.flatMap(({ value }) => (commas ? splitList(value) : value)) : [value];
    return { ...input, type: checkboxes ? 'checkbox' : 'select', multiple, choices: select(control, choices, values) };
  }
  if (!commas && isNumeric(shape.type) && (value === '' || (FLOAT.test(value) && Number.isFinite(Number(value)))))
    return { ...input, type: 'number', step: shape.type === 'integer' || shape.type === 'bigint' ? '1' : 'any' };
  // A plain date means the whole day, so it also serves a datetime.
  const isDate = shape.type === 'date' || shape.type === 'datetime';
  return { ...input, type: !commas && isDate && (value === '' || parseDay(value) !== undefined) ? 'date' : 'text' };
}

function select(
  { shape, list, countOf }: Control,
  choices: readonly Choice[],
  values: readonly string[],
): FormInput['choices'] {
  const canonical = (text: string) => {
    const parsed = shape.type === 'enum' || shape.type === 'boolean' ? parseValue(shape, text, 'UTC') : text;
    return typeof parsed === 'object' ? text : String(parsed);
  };
  const chosen = new Set(values.map(canonical));
  // A value that is no choice becomes one, so that the page shows what was asked.
  const strays = [...chosen].filter((value) => !choices.some((choice) => choice.value === value));
  return [...choices, ...strays.map((value) => ({ value, label: value }))].map(({ value, label }) => {
    const count = value === '' ? undefined : countOf?.(value);
    return {
      value: list === 'commas' && /^$|[,"]/.test(value) ? `"${value.replace(/["\\]/g, '\\$&')}"` : value,
      label,
      selected: chosen.has(value),
      ...(count !== undefined && { count }),
    };
  });
}
