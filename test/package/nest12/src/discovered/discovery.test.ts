import { discoverControllers } from 'nestjs-apivalk';
import { expect, it } from 'vitest';
import { GreetingsController } from './greetings.controller.js';

it("finds the very classes that Vitest compiled, through the app's import", async () => {
  expect(await discoverControllers(import.meta.dirname, (url) => import(url))).toEqual([GreetingsController]);
});
