import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { PIPES_METADATA } from '@nestjs/common/constants';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { Coverage } from '../../http/coverage/coverage';
import type { PlatformRequest } from '../../http/request-response';
import { toHttpException } from '../../http/to-http-exception';
import { readListRequest, refusingIssues } from '../../list/list-request';
import { APIVALK_OPTIONS } from '../../options/options.token';
import { adoptValidationPipes, markValidated } from '../../platform/nest/validation-pipes';
import { RequestError, type Issue } from '../../query/errors/errors';
import type { Class } from '../../query/fields/contract';
import { defaultLimits, type Limits } from '../../query/limits/limits';
import { Routes } from '../../routes/discover-routes';
import type { Route } from '../../routes/route';
import { createValidator, type ValidationResult } from '../create-validator';
import { routeValidationOf } from '../validation.decorator';
import type { BodyMode, ValidationOptions } from '../validation.options';
import { attachValidation, serveValidation, type RouteValidator } from './attach-validation';
import { requestInput } from './request-input';
import { validatedParameters, type ValidatedParameter } from './validated-parameters';

interface Options {
  validation?: ValidationOptions;
  limits?: Partial<Limits>;
  timezone?: string;
}

export type Parameter = Omit<ValidatedParameter, 'index' | 'pipes'> & Partial<Pick<ValidatedParameter, 'pipes'>>;

type RequestValidator<T = object> = (request: PlatformRequest) => ValidationResult<T> | Promise<ValidationResult<T>>;

/** Plans the validation of each route for one app. */
@Injectable()
export class RequestValidation implements OnModuleInit {
  constructor(
    @Inject(APIVALK_OPTIONS) private readonly options: Options,
    private readonly routes: Routes,
    private readonly coverage: Coverage,
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
  ) {
    for (const route of routes.all) if (coverage.coversRoute(route)) attachValidation(route);
  }

  /** Only now are the app's global pipes known. */
  onModuleInit(): void {
    serveValidation(
      this.coverage,
      this.routes.plan((route) => this.planRoute(route)),
    );
  }

  /**
   * For a route that reads its body without `@Body()`. The function gives the typed body, or throws one 422 with its
   * faults and any `further` ones, such as those of the path.
   */
  forBody<T extends object>(route: Route, dto: Class<T>, mode: BodyMode) {
    const validate = this.planParameter(route, { source: 'body', key: undefined, dto, mode }) as RequestValidator<T>;
    return (request: PlatformRequest, further: readonly Issue[] = []): T | Promise<T> => {
      const accept = (verdict: ValidationResult<T>) => valuesOf([verdict], further)[0]!;
      const verdict = validate(request);
      return verdict instanceof Promise ? verdict.then(accept) : accept(verdict);
    };
  }

  private planRoute(route: Route): RouteValidator | undefined {
    const parameters = this.coverage.coversRoute(route) ? validatedParameters(route) : [];
    if (parameters.length === 0) return undefined;
    const validators = parameters.map((parameter) => this.planParameter(route, parameter));

    return (request, context) => {
      const further = refusingIssues(readListRequest(context));
      const verdicts = validators.map((validate) => validate(request));
      if (!verdicts.some((verdict) => verdict instanceof Promise))
        return valuesOf(verdicts as ValidationResult[], further);
      return Promise.all(verdicts.map(async (verdict) => verdict)).then((settled) => valuesOf(settled, further));
    };
  }

  /** What holds for one parameter, and whether a `ValidationPipe` had a say. A body read without `@Body()` has no pipes. */
  settingsOf(route: Route, { source, mode, pipes }: Parameter) {
    const ofPipe = pipes && adoptValidationPipes(this.pipesOf(route, pipes));
    const merged = { ...this.options.validation, ...ofPipe, ...routeValidationOf(route) };
    // The rest of a query may belong to a list, or to another parameter.
    const forbidNonWhitelisted = source === 'body' && merged.forbidNonWhitelisted;
    return {
      settings: { ...merged, forbidNonWhitelisted, mode, timeZone: this.options.timezone ?? 'UTC' },
      piped: ofPipe !== undefined,
    };
  }

  private planParameter(route: Route, parameter: Parameter): RequestValidator {
    const { source, key, dto } = parameter;
    const { settings, piped } = this.settingsOf(route, parameter);
    const validate = createValidator(dto, { ...settings, key, limits: { ...defaultLimits, ...this.options.limits } });

    function mark(verdict: ValidationResult): ValidationResult {
      if (piped && verdict.value) markValidated(verdict.value);
      return verdict;
    }

    return (request) => {
      try {
        const [input, encoding] = requestInput(request, source);
        const verdict = validate(key === undefined ? input : ownProperty(input, key), encoding);
        if (!(verdict instanceof Promise)) return mark(verdict);
        // If another parameter throws first, nothing else will ever look at this promise.
        const marked = verdict.then(mark, (error) => Promise.reject(toHttpException(error) as Error));
        marked.catch(() => undefined);
        return marked;
      } catch (error) {
        throw toHttpException(error);
      }
    };
  }

  /** From the outermost to the parameter's own, with classes resolved to their instances. */
  private pipesOf({ controller, handler }: Route, own: readonly unknown[]): unknown[] {
    const declared = [controller, handler].flatMap(
      (owner) => (Reflect.getMetadata(PIPES_METADATA, owner) ?? []) as unknown[],
    );
    const hosts = [...this.modules.values()].filter((module) => module.controllers.has(controller));
    return [...this.config.getGlobalPipes(), ...declared, ...own].flatMap((pipe) =>
      typeof pipe === 'function' ? hosts.map((module): unknown => module.injectables.get(pipe)?.instance) : [pipe],
    );
  }
}

function valuesOf<T>(verdicts: readonly ValidationResult<T>[], further: readonly Issue[]): T[] {
  if (further.length === 0 && verdicts.every(({ issues }) => issues.length === 0))
    return verdicts.map(({ value }) => value!);
  const issues = [...verdicts.flatMap((verdict) => verdict.issues), ...further];
  throw toHttpException(new RequestError(422, 'Validation failed', issues));
}

function ownProperty(input: unknown, key: string): unknown {
  return input && Object.hasOwn(input, key) ? (input as Record<string, unknown>)[key] : undefined;
}
