import { SwaggerModule } from '@nestjs/swagger';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createOpenApiDocument, swaggerUiOptions } from 'nestjs-apivalk';
import type { Browser } from 'playwright-core';
import { serve } from '../support/serve';
import { config, versions } from './documents';
import { AnimalsController } from './shelter';

const executablePath = process.env
  .PATH!.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

(executablePath ? describe : describe.skip)('Swagger UI in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    // Node's own loader, since Jest would take a long time to convert Playwright.
    const { chromium } = process.getBuiltinModule('node:module').createRequire(__filename)('playwright-core');
    const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
    browser = await chromium.launch({ executablePath, args });
  });
  afterAll(() => browser?.close());

  it.each(versions)('folds the operators of a %s document, and sends what is typed into them', async (version) => {
    const server = await serve('express', {
      controllers: [AnimalsController],
      configure: (app) =>
        SwaggerModule.setup('docs', app, createOpenApiDocument(app, config(version)), swaggerUiOptions()),
    });
    try {
      const page = await browser.newPage();
      await page.goto(`${server.origin}/docs`);
      await page.click('.opblock-summary-control');
      await page.click('.try-out__btn');
      const row = (name: string) => page.locator(`tr[data-param-name="${name}"]`);
      expect([await row('name').count(), await row('name[in][]').count(), await row('shelter.city').count()]).toEqual([
        1, 0, 0,
      ]);

      await page.getByRole('button', { name: '▸ name:' }).click();
      await row('name[in][]').locator('.json-schema-form-item-add').click();
      await row('name[in][]').locator('input').fill('Rex, Jr');
      await row('fields').locator('select').selectOption(['id', 'name']);
      // Swagger UI takes in a typed value after a pause. Until then a folded row would be empty, and vanish.
      await page.waitForFunction(
        `JSON.stringify(ui.specSelectors.parameterValues(['/animals', 'get'])).includes('Rex')`,
      );
      await page.getByRole('button', { name: '▾ name:' }).click();
      expect([await row('name[in][]').count(), await row('name[ne]').count()]).toEqual([1, 0]);

      await page.click('.execute');
      const body = await page.locator('.live-responses-table .highlight-code pre').first().innerText();
      expect(JSON.parse(body).data).toEqual([{ id: 3, name: 'Rex, Jr' }]);
    } finally {
      await server.close();
    }
  });
});
