import type { FilterForm, Page } from 'nestjs-apivalk';
import { Status, type AnimalDto } from '../animals/animal.dto';
import { formView, inputView } from './form-view';
import { html } from './html';
import { styles } from './styles';

interface View {
  form: FilterForm;
  page: Page<AnimalDto>;
  totals: { count: number; sum: { fee: string | null }; avg: { fee: string | null } };
  byStatus: { count: number; group: { status: Status } }[];
}

const number = new Intl.NumberFormat('en');
const money = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' });
const euros = (amount: string | null) => (amount === null ? '–' : money.format(Number(amount)));

export function animalsPage(view: View) {
  const { form, page } = view;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>Animals</title>
        ${styles}
      </head>
      <body>
        <header>
          <h1>Animals</h1>
          <a href="${csvUrl(form)}">Download CSV</a>
          <a href="/docs">API documentation</a>
        </header>
        ${formView(form)}
        <main>
          ${totals(view)}
          <section class="card">
            ${page.data.length > 0 ? table(page) : html`<p class="empty">No animals here.</p>`}
            <footer>
              ${form.pageSize && html`<div class="size">${inputView(form.pageSize)}<button form="${form.id}">Show</button></div>`}
              ${pager(page)}
            </footer>
          </section>
        </main>
      </body>
    </html>`;
}

function csvUrl({ queryString }: FilterForm) {
  const fields = 'id,name,species,breed,status,born_on,vaccinated,fee,shelter.name,shelter.city';
  return `/animals/export?format=csv&fields=${fields}${queryString && `&${queryString}`}`;
}

function totals({ totals: { count, sum, avg }, byStatus }: View) {
  const counted = (status: Status) => byStatus.find(({ group }) => group.status === status)?.count ?? 0;
  const figures = {
    Animals: number.format(count),
    Available: number.format(counted(Status.Available)),
    Reserved: number.format(counted(Status.Reserved)),
    Adopted: number.format(counted(Status.Adopted)),
    'Mean fee': euros(avg.fee),
    'All fees': euros(sum.fee),
  };
  const items = Object.entries(figures).map(
    ([name, figure]) =>
      html`<div>
        <dt>${name}</dt>
        <dd>${figure}</dd>
      </div>`,
  );
  return html`<dl class="card">${items}</dl>`;
}

function table(page: Page<AnimalDto>) {
  const columns = {
    name: 'Name',
    species: 'Species',
    'shelter.name': 'Shelter',
    born_on: 'Born',
    status: 'Status',
    fee: 'Fee',
  };
  const headers = Object.entries(columns).map(([field, label]) => {
    const direction = page.sortDirection(field);
    return html`<th aria-sort="${direction ? `${direction}ending` : 'none'}">
      <a href="${page.toggleSortUrl(field)}">${label}</a>
    </th>`;
  });
  const rows = page.data.map(
    ({ id, name, species, breed, shelter, born_on, status, fee }) =>
      html`<tr>
        <td><a href="/animals/${id}?include=shelter,visits">${name}</a></td>
        <td><span class="word">${species}</span> <small>${breed}</small></td>
        <td>${shelter?.name} <small>${shelter?.city}</small></td>
        <td>${born_on ?? html`<small>Unknown</small>`}</td>
        <td><span class="word badge ${status}">${status}</span></td>
        <td>${euros(fee)}</td>
      </tr>`,
  );
  return html`<div class="rows">
    <table>
      <thead>
        <tr>
          ${headers}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>
  </div>`;
}

function pager(page: Page<AnimalDto>) {
  const arrow = (to: number | undefined, label: string, sign: string) =>
    to ? html`<a href="${page.pageUrl(to)}" aria-label="${label}">${sign}</a>` : html`<span>${sign}</span>`;
  const numbers = page
    .pageList()
    .map((to) =>
      to
        ? html`<a href="${page.pageUrl(to)}" ${to === page.page && html`aria-current="page"`}>${to}</a>`
        : html`<span>…</span>`,
    );
  return html`<nav aria-label="Pages">
    ${arrow(page.previousPage, 'Previous', '‹')} ${numbers} ${arrow(page.nextPage, 'Next', '›')}
  </nav>`;
}
