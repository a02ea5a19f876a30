import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

if (process.env.CI && !executablePath) throw new Error('CI needs chromium on the PATH');

export const describeInBrowser = executablePath ? describe : describe.skip;

/** A browser for the enclosing `describe`. The function that it gives opens a URL in a fresh profile. */
export function useBrowser(defaults: BrowserContextOptions = {}) {
  let browser: Browser | undefined;
  beforeAll(async () => {
    // Node's own loader, since Jest would take a long time to convert Playwright.
    const { chromium } = process.getBuiltinModule('node:module').createRequire(__filename)('playwright-core');
    const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
    browser = await chromium.launch({ executablePath, args });
  });
  afterEach(() => Promise.all(browser?.contexts().map((context) => context.close()) ?? []));
  afterAll(() => browser?.close());

  return async (url: string, options: BrowserContextOptions = {}): Promise<Page> => {
    const page = await browser!.newPage({ ...defaults, ...options });
    await page.goto(url);
    return page;
  };
}
