import { readFile } from 'node:fs/promises';
import type { Locator, Page } from 'playwright-core';
import { demoKey, useSample } from './run-sample';
import { describeInBrowser, useBrowser } from '../support/use-browser';

/** Clicks, and gives the status of the page that follows. */
async function follow(target: Locator): Promise<number> {
  const page = target.page();
  const [response] = await Promise.all([page.waitForNavigation(), target.click()]);
  return response!.status();
}

const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
const button = (page: Page, name: string) => page.getByRole('button', { name });
const box = (page: Page, name: string) => page.getByRole('checkbox', { name });
const countBeside = async (page: Page, name: string) =>
  Number((await box(page, name).locator('+ small').innerText()).replace(',', ''));
const column = (page: Page, place: number) => page.locator(`tbody td:nth-child(${place})`).allInnerTexts();
const total = async (page: Page, name: string) =>
  Number((await page.locator(`dt:text-is("${name}") + dd`).innerText()).replace(/[€,]/g, ''));

describeInBrowser("the sample's admin list, without JavaScript", () => {
  const sample = useSample();
  const open = useBrowser({ javaScriptEnabled: false });
  const namesOf = async (query: string) =>
    (await sample.get(`/animals?${query}`)).body.data.map(({ name }: any) => name);

  it('filters as the API does, and totals all the matching rows', async () => {
    const page = await open(sample.origin);
    expect(await total(page, 'Animals')).toBe(2000);

    await box(page, 'Dog').check();
    await page.getByLabel('Shelter').selectOption('tails-and-whiskers');
    await page.getByLabel('Born from').fill('2022-01-01');
    await page.getByLabel('Fee to').fill('300.50');
    expect(await follow(button(page, 'Filter'))).toBe(200);

    const query = 'species=dog&shelter_id=tails-and-whiskers&born_on[gte]=2022-01-01&fee[lte]=300.50';
    const { data, pagination } = (await sample.get(`/animals?${query}&limit=100`)).body;
    expect(data.length).toBeGreaterThan(10);
    expect(data).toHaveLength(pagination.total);
    expect(await column(page, 1)).toEqual(await namesOf(`${query}&limit=10`));
    expect(await total(page, 'Animals')).toBe(data.length);
    expect(await total(page, 'Reserved')).toBe(data.filter(({ status }: any) => status === 'reserved').length);
    expect(await total(page, 'All fees')).toBe(data.reduce((sum: number, { fee }: any) => sum + Number(fee), 0));
    expect(await page.getByLabel('Fee to').inputValue()).toBe('300.50');

    await follow(link(page, 'Clear'));
    expect(await total(page, 'Animals')).toBe(2000);
  });

  it('sorts by a header both ways, and keeps the filters and order while paging', async () => {
    const page = await open(`${sample.origin}/?species=cat`);
    await follow(link(page, 'Fee'));
    expect(await column(page, 1)).toEqual(await namesOf('species=cat&order_by=fee&limit=10'));
    await follow(link(page, 'Fee'));
    expect(await page.locator('[aria-sort=descending]').innerText()).toBe('Fee');

    await follow(link(page, '5'));
    await follow(link(page, 'Next'));
    expect(await page.locator('[aria-current=page]').innerText()).toBe('6');
    expect(await column(page, 1)).toEqual(await namesOf('species=cat&order_by=-fee&limit=10&page=6'));
  });

  it('counts each choice under the other filters, and adds rows with each tick', async () => {
    const totalOf = async (query: string) => (await sample.get(`/animals?${query}`)).body.pagination.total;
    const page = await open(`${sample.origin}/?species=cat&status=reserved`);
    const [cats, dogs] = [await countBeside(page, 'Cat'), await countBeside(page, 'Dog')];
    expect([cats, dogs]).toEqual([await total(page, 'Animals'), await totalOf('species=dog&status=reserved')]);
    expect(await countBeside(page, 'Adopted')).toBe(await totalOf('species=cat&status=adopted'));
    expect(await page.locator('option[value=old-mill]').innerText()).toContain(
      `(${await totalOf('species=cat&status=reserved&shelter_id=old-mill')})`,
    );

    await box(page, 'Dog').check();
    await follow(button(page, 'Filter'));
    expect(await total(page, 'Animals')).toBe(cats + dogs);
    const vaccinated = await countBeside(page, 'Vaccinated');
    await box(page, 'Vaccinated').check();
    await follow(button(page, 'Filter'));
    expect(vaccinated).toBeLessThan(cats + dogs);
    expect(await total(page, 'Animals')).toBe(vaccinated);
  });

  it('sorts by its select, which follows the headers', async () => {
    const page = await open(`${sample.origin}/?species=bird`);
    await page.getByLabel('Sort by').selectOption('Shelter, descending');
    await follow(button(page, 'Filter'));
    expect(await column(page, 1)).toEqual(await namesOf('species=bird&order_by=-shelter.name&limit=10'));
    await follow(link(page, 'Fee'));
    expect(await page.getByLabel('Sort by').inputValue()).toBe('fee');
  });

  it('downloads every row that it lists as CSV, in the same order', async () => {
    const query = 'species=bird&species=rabbit&status=reserved&order_by=-fee';
    const page = await open(`${sample.origin}/?${query}&page=2&limit=25&born_on[gte]=soon&format=ndjson`);
    const [download] = await Promise.all([page.waitForEvent('download'), link(page, 'Download CSV').click()]);
    const [header, ...lines] = (await readFile(await download.path(), 'utf8')).trimEnd().split('\r\n');

    const { data } = (await sample.get(`/animals?${query}&limit=100`)).body;
    expect(download.suggestedFilename()).toBe('animals.csv');
    expect(header).toContain('shelter.city');
    expect(lines.length).toBeGreaterThan(25);
    expect(lines).toHaveLength(await total(page, 'Animals'));
    expect(lines.slice(0, 100).map((line) => Number(line.split(',')[0]))).toEqual(data.map(({ id }: any) => id));
  });

  it('changes the page size from outside the form, in the same order and from the first page', async () => {
    const page = await open(`${sample.origin}/?species=cat&order_by=name&page=3`);
    expect(await page.locator('form [name=limit]').count()).toBe(0);
    await page.getByLabel('Page size').selectOption('25');
    await follow(button(page, 'Show'));
    expect(await column(page, 1)).toEqual(await namesOf('species=cat&order_by=name&limit=25'));
  });

  it('shows bad input again with its errors, until it is put right', async () => {
    const page = await open(`${sample.origin}/?fee[gte]=3,5&order_by=size`);
    expect(await page.getByRole('alert').allInnerTexts()).toEqual([
      expect.stringContaining('use a point'),
      expect.stringContaining('Invalid sort field "size"'),
    ]);
    expect(await follow(button(page, 'Filter'))).toBe(422);
    expect(await page.locator('input[aria-invalid]').inputValue()).toBe('3,5');

    await page.getByLabel('Fee from').fill('3.5');
    await page.getByLabel('Sort by').selectOption('Latest arrivals');
    expect(await follow(button(page, 'Filter'))).toBe(200);
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  it('keeps text from the URL as text', async () => {
    const text = `"'><b>&amp;`;
    const sent = new URLSearchParams({ search: text, species: text, order_by: text, [text]: text });
    const page = await open(`${sample.origin}/?${sent}`);
    expect(await page.locator('b, script').count()).toBe(0);
    expect(await page.getByLabel('Name or breed').inputValue()).toBe(text);
    expect(await page.locator('[name=species]:checked').inputValue()).toBe(text);
    expect(await page.getByLabel('Sort by').inputValue()).toBe(text);
    expect(await page.locator('[type=hidden]').getAttribute('name')).toBe(text);
  });

  it('keeps stored text as text', async () => {
    const animal = { name: '<b>Fig</b> &amp;', breed: '<b>', species: 'cat', fee: '1', shelter_id: 'old-mill' };
    const { id } = (await sample.send('POST', '/animals', animal, demoKey)).body.data;
    const page = await open(sample.origin);
    await sample.send('DELETE', `/animals/${id}`, undefined, demoKey);
    expect((await column(page, 1))[0]).toBe(animal.name);
    expect(await page.locator('b').count()).toBe(0);
  });

  it('fits a narrow screen', async () => {
    const page = await open(sample.origin, { viewport: { width: 360, height: 700 } });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });
});
