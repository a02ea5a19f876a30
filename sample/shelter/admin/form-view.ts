import type { FilterForm, FormInput } from 'nestjs-apivalk';
import { html } from './html';

const number = new Intl.NumberFormat('en');

export function formView({ id, method, action, fields, sort, hidden, errors, resetUrl }: FilterForm) {
  return html`<form id="${id}" method="${method}" action="${action}" class="card" role="search">
    ${errors.map(({ message }) => html`<p class="error" role="alert">${message}</p>`)}
    ${[...fields, ...(sort ? [sort] : [])].map(({ inputs }) => html`<div class="field">${inputs.map(inputView)}</div>`)}
    ${hidden.map(({ name, value }) => html`<input type="hidden" name="${name}" value="${value}" />`)}
    <div class="actions"><button>Filter</button> <a href="${resetUrl}">Clear</a></div>
  </form>`;
}

export function inputView(input: FormInput) {
  const { id, name, form, label, type, value, step, choices, multiple, errors } = input;
  const invalid = errors.length > 0 && html`aria-invalid="true" aria-describedby="${id}-error"`;
  const messages = errors.map(({ message }) => message).join('. ');
  const error = invalid && html`<p id="${id}-error" class="error" role="alert">${messages}</p>`;
  if (type === 'checkbox') {
    const legend = choices.length > 1 && html`<legend>${label}</legend>`;
    return html`<fieldset id="${id}" class="control" ${invalid}>${legend} ${checkboxes(input)} ${error}</fieldset>`;
  }

  const common = html`id="${id}" name="${name}" form="${form}" ${invalid}`;
  const options = choices.map(({ value, label, selected, count }) => {
    const text = count === undefined ? label : `${label} (${number.format(count)})`;
    return html`<option value="${value}" ${selected && 'selected'}>${text}</option>`;
  });
  const control =
    type === 'select'
      ? html`<select ${common} ${multiple && 'multiple'}>
          ${options}
        </select>`
      : html`<input ${common} type="${type}" value="${value}" ${step && html`step="${step}"`} />`;

  return html`<div class="control">
    <label for="${id}">${label}</label>
    ${control} ${error}
  </div>`;
}

function checkboxes({ name, form, choices }: FormInput) {
  return choices.map(
    ({ value, label, selected, count }) =>
      html`<label class="check">
        <input type="checkbox" name="${name}" form="${form}" value="${value}" ${selected && 'checked'} />
        ${label} ${count !== undefined && html`<small>${number.format(count)}</small>`}
      </label>`,
  );
}
