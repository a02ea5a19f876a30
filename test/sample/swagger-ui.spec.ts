import type { Locator, Page } from 'playwright-core';
import { useSample } from './run-sample';
import { describeInBrowser, useBrowser } from '../support/use-browser';

async function tryOut(page: Page, method: string, path: string): Promise<Locator> {
  const operation = page.locator(`.opblock-${method}`, { has: page.locator(`[data-path="${path}"]`) });
  await operation.locator('.opblock-summary-control').click();
  await operation.getByRole('button', { name: 'Try it out' }).click();
  return operation;
}

/** The answer as Swagger UI shows it. */
async function execute(operation: Locator) {
  await operation.getByRole('button', { name: 'Execute' }).click();
  const answer = operation.locator('.live-responses-table tbody');
  const body = JSON.parse((await answer.locator('.highlight-code pre').textContent())!);
  return { status: await answer.locator('.response-col_status').innerText(), body };
}

async function authorize(page: Page, scheme: string, credential: string) {
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  const form = page.locator('.auth-container', { has: page.locator(`h4 code:text-is("${scheme}")`) });
  await form.locator('input').fill(credential);
  await form.locator('button.authorize').click();
  await form.getByRole('button', { name: 'Close' }).click();
}

describeInBrowser("the sample's Swagger UI", () => {
  const sample = useSample();
  const open = useBrowser();

  it('folds operators away, and filters with them', async () => {
    const list = await tryOut(await open(`${sample.origin}/docs`), 'get', '/animals');
    const parameter = (name: string) => list.locator(`tr[data-param-name="${name}"]`);
    expect(await parameter('fee[lte]').count()).toBe(0);

    await parameter('species').locator('select').selectOption('rabbit');
    await list.getByRole('button', { name: 'fee:' }).click();
    await parameter('fee[lte]').locator('input').fill('45');
    const expected = await sample.get('/animals?species=rabbit&fee[lte]=45');
    expect(expected.body.data).toHaveLength(20);
    expect(await execute(list)).toEqual({ status: '200', body: expected.body });
  });

  it('gets a demo token, and calls a signed-in route with it', async () => {
    const page = await open(`${sample.origin}/docs`);
    await authorize(page, 'jwt', (await execute(await tryOut(page, 'post', '/demo/token'))).body.token);
    expect(await execute(await tryOut(page, 'get', '/demo/me'))).toMatchObject({
      status: '200',
      body: { id: 'keeper' },
    });
  });

  it.each(['/orders', '/animals'])('posts the example to %s with the demo key', async (path) => {
    const page = await open(`${sample.origin}/docs`);
    await authorize(page, 'apiKey', 'demo-key');
    expect(await execute(await tryOut(page, 'post', path))).toMatchObject({
      status: '201',
      body: { data: { shelter_id: 'harbour-paws' } },
    });
  });
});
