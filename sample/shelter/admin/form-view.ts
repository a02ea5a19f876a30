import type { FilterForm, FormInput } from 'nestjs-apivalk';
import { html } from './html';

export function formView({ id, method, action, fields, hidden, errors, resetUrl }: FilterForm) {
  return html`<form id="${id}" method="${method}" action="${action}" class="card" role="search">
    ${errors.map(({ message }) => html`<p class="error" role="alert">${message}</p>`)}
    ${fields.map(({ inputs }) => html`<div class="field">${inputs.map(inputView)}</div>`)}
    ${hidden.map(({ name, value }) => html`<input type="hidden" name="${name}" value="${value}" />`)}
    <div class="actions"><button>Filter</button> <a href="${resetUrl}">Clear</a></div>
  </form>`;
}

export function inputView({ id, name, form, label, type, value, step, choices, multiple, errors }: FormInput) {
  const invalid = errors.length > 0 && html`aria-invalid="true" aria-describedby="${id}-error"`;
  const common = html`id="${id}" name="${name}" form="${form}" ${invalid}`;
  const options = choices.map(
    ({ value, label, selected }) => html`<option value="${value}" ${selected && 'selected'}>${label}</option>`,
  );
  const control =
    type === 'select'
      ? html`<select ${common} ${multiple && 'multiple'}>
          ${options}
        </select>`
      : html`<input ${common} type="${type}" value="${value}" ${step && html`step="${step}"`} />`;
  const messages = errors.map(({ message }) => message).join('. ');

  return html`<div class="control">
    <label for="${id}">${label}</label>
    ${control} ${invalid && html`<p id="${id}-error" class="error" role="alert">${messages}</p>`}
  </div>`;
}
