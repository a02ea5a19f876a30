import { Inject, Injectable } from '@nestjs/common';
import { accessOf, type AccessSettings } from '../auth/access-of';
import { errorFormat } from '../errors/error-format';
import type { ErrorSetting } from '../errors/error.options';
import { Coverage } from '../http/coverage/coverage';
import { ListRoutes } from '../list/list-routes';
import { Locales } from '../locale/locales';
import { APIVALK_OPTIONS } from '../options/options.token';
import { limitsOf, type RateLimitSettings } from '../rate-limit/limits-of';
import { ResourceRoutes } from '../resource/resource-routes';
import type { Route } from '../routes/route';
import { RequestValidation, type Parameter } from '../validation/http/request-validation';
import { validatedParameters } from '../validation/http/validated-parameters';
import { planDto } from '../validation/plan/plan-dto';
import { describeAccess, type Security } from './operations/describe-access';
import { describeFailures, otherwise } from './operations/describe-failures';
import { describeInput, type Input } from './operations/describe-input';
import { describeLimits } from './operations/describe-limits';
import { describeList } from './operations/describe-list';
import { describeLocales } from './operations/describe-locales';
import { describeResource } from './operations/describe-resource';
import { describeReturns } from './operations/describe-returns';
import type { Operation, OperationPart } from './operations/operation';
import type { NamedSchemas } from './schemas/named-schemas';

interface Options extends AccessSettings, RateLimitSettings {
  readonly errors?: ErrorSetting;
}

/** Describes a route from the same data that serves it. */
@Injectable()
export class RouteDescriber {
  constructor(
    @Inject(APIVALK_OPTIONS) private readonly options: Options,
    private readonly coverage: Coverage,
    private readonly lists: ListRoutes,
    private readonly locales: Locales,
    private readonly resources: ResourceRoutes,
    private readonly validation: RequestValidation,
  ) {}

  /** Gives nothing for a route that `appliesTo` leaves alone. */
  describe(route: Route, schemas: NamedSchemas, security: Security | undefined): Operation | undefined {
    if (!this.coverage.coversRoute(route)) return undefined;
    const list = this.lists.of(route);
    const inputs = validatedParameters(route).map((parameter) => this.inputOf(route, parameter));
    const resource = this.resources.of(route);
    if (resource?.body) {
      const input = this.inputOf(route, { ...resource.body, source: 'body', key: undefined });
      // The body's class may be a subclass that only adds options.
      inputs.push({ ...input, plan: { ...input.plan, dto: resource.contract.dto } });
    }
    const parts: OperationPart[] = [
      describeReturns(schemas, route),
      describeInput(schemas, inputs, (resource ?? list)?.list.syntax),
      list ? describeList(schemas, route, list) : {},
      resource ? describeResource(schemas, resource) : {},
      describeAccess(accessOf(route, this.options), security),
      describeLimits(limitsOf(route, this.options), this.options),
      describeLocales(this.locales.supported),
      { failures: [otherwise] },
    ];

    const { mediaType, schema } = errorFormat(this.options.errors);
    const failures = parts.flatMap((part) => part.failures ?? []);
    return {
      summary: parts.find((part) => part.summary)?.summary,
      description: parts.find((part) => part.description)?.description,
      body: parts.find((part) => part.body)?.body,
      security: parts.find((part) => part.security)?.security,
      parameters: parts.flatMap((part) => part.parameters ?? []),
      headers: Object.fromEntries(parts.flatMap((part) => Object.entries(part.headers ?? {}))),
      answers: [
        ...parts.flatMap((part) => part.answers ?? []),
        ...describeFailures(failures, { mediaType, schema: schemas.named('ApiError', schema) }),
      ],
    };
  }

  private inputOf(route: Route, parameter: Parameter): Input {
    const { source, key, dto, mode } = parameter;
    return { source, key, mode, plan: planDto(dto, this.validation.settingsOf(route, parameter).settings) };
  }
}
