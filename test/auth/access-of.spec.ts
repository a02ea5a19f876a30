import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host';
import type { ApplicationConfig } from '@nestjs/core';
import { Authorize, Public } from 'nestjs-apivalk';
import { AccessGuard } from '../../lib/pipeline/access.guard';
import { accessOf } from '../../lib/auth/access-of';
import { RoutePlans } from '../../lib/pipeline/route-plans';
import { controllerWith, keys, useApps } from './fixtures';

const start = useApps();
const auth = { authenticators: [keys, { ...keys, name: 'other' }] };

describe('accessOf', () => {
  async function access(controller: any, options: any = { auth }) {
    const { app } = await start({ options, controllers: [controller] });
    return accessOf(app.get(RoutePlans).all[0]!.route, options);
  }

  it('adds up scopes and permissions, and narrows schemes', async () => {
    const controller = controllerWith(
      [Authorize({ scopes: ['b', 'a'], schemes: ['other'] })],
      [Authorize({ scopes: ['a'], permissions: ['p'], schemes: ['apiKey', 'other'] })],
    );
    const rule = { scopes: ['a', 'b'], permissions: ['p'], schemes: ['other'] };
    expect(await access(controller)).toEqual({ rule, declared: true, authenticates: true });
  });

  it('tells a declared access from a default one', async () => {
    const closed = { auth: { ...auth, privateByDefault: true } };
    expect(await access(controllerWith([Public()]))).toEqual({ declared: true, authenticates: true });
    expect(await access(controllerWith([]), {})).toEqual({ declared: false, authenticates: false });
    expect(await access(controllerWith([]), closed)).toMatchObject({ rule: { scopes: [] }, declared: false });
  });
});

describe('the guard', () => {
  async function activate(controller: any, options: object, headers = {}, type = 'http') {
    const { app } = await start({ options, controllers: [controller] });
    const guards = ((app as any).config as ApplicationConfig).getGlobalGuards();
    const context = new ExecutionContextHost([{ headers }, { setHeader() {} }], controller, controller.prototype.one);
    context.setType(type);
    return guards.find((guard) => guard instanceof AccessGuard)!.canActivate(context);
  }

  it('answers without a promise when it has nothing to wait for', async () => {
    const spy = jest.spyOn(AccessGuard.prototype, 'canActivate');
    await activate(controllerWith([]), {});
    await activate(controllerWith([]), { auth });
    await activate(controllerWith([Authorize()]), { auth }, { 'x-api-key': 'plain' });
    expect(spy.mock.results.map(({ value }) => value)).toEqual([true, true, true]);
    spy.mockRestore();
  });

  it.each(['graphql', 'ws', 'rpc'])('leaves %s handlers alone', async (type) => {
    expect(await activate(controllerWith([], [Authorize()]), { auth }, {}, type)).toBe(true);
  });
});
