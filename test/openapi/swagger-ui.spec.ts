import { SwaggerModule } from '@nestjs/swagger';
import { createOpenApiDocument, swaggerUiOptions } from 'nestjs-apivalk';
import { serve } from '../support/serve';
import { describeInBrowser, useBrowser } from '../support/use-browser';
import { config, versions } from './documents';
import { AnimalsController } from './shelter';

describeInBrowser('Swagger UI in Chromium', () => {
  const open = useBrowser();

  it.each(versions)('folds the operators of a %s document, and sends what is typed into them', async (version) => {
    const server = await serve('express', {
      controllers: [AnimalsController],
      configure: (app) =>
        SwaggerModule.setup('docs', app, createOpenApiDocument(app, config(version)), swaggerUiOptions()),
    });
    try {
      const page = await open(`${server.origin}/docs`);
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
