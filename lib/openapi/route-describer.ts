import { Inject, Injectable } from '@nestjs/common';
import type { AccessSettings } from '../auth/access-of';
import { errorFormat } from '../errors/error-format';
import type { ErrorSetting } from '../errors/error.options';
import { Locales } from '../locale/locales';
import { APIVALK_OPTIONS } from '../options/options.token';
import type { RoutePlan } from '../pipeline/route-plan';
import type { RateLimitSettings } from '../rate-limit/limits-of';
import { hasNoBody } from '../routes/route-status';
import type { InputPlan } from '../validation/http/plan-input';
import { planDto } from '../validation/plan/plan-dto';
import { describeAccess, type Security } from './operations/describe-access';
import { describeExport } from './operations/describe-export';
import { describeFailures, otherwise } from './operations/describe-failures';
import { describeInput, resourceInput, type Input } from './operations/describe-input';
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

/** Describes a route from the same plan that serves it. */
@Injectable()
export class RouteDescriber {
  constructor(
    @Inject(APIVALK_OPTIONS) private readonly options: Options,
    private readonly locales: Locales,
  ) {}

  /** Returns `undefined` for a route that `appliesTo` excludes. */
  describe(plan: RoutePlan, schemas: NamedSchemas, security: Security | undefined): Operation | undefined {
    const { applies, access, limits, list, resource, returns } = plan;
    if (!applies) return undefined;
    const inputs = plan.inputs.map(inputOf);
    if (resource?.body) inputs.push(resourceInput(schemas, resource));
    // A resource wraps its successful responses in its own envelope.
    const [wrapped, own] = [true, false].map((isWrapped) =>
      (returns?.responses ?? []).filter(
        ({ status }) => isWrapped === (resource !== undefined && !resource.action && status < 400),
      ),
    );
    const parts: OperationPart[] = [
      describeReturns(schemas, own!),
      describeInput(schemas, inputs, (resource?.list ?? list?.definition)?.syntax),
      plan.export ? describeExport(schemas, plan, plan.export) : list ? describeList(schemas, plan, list) : {},
      resource ? describeResource(schemas, resource, wrapped!, returns !== undefined) : {},
      describeAccess(access, security),
      describeLimits(limits?.counters ?? [], this.options),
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
        ...parts
          .flatMap((part) => part.answers ?? [])
          .map((each) => (hasNoBody(each.status) ? { ...each, schema: undefined } : each)),
        ...describeFailures(failures, { mediaType, schema: schemas.named('ApiError', schema) }),
      ],
    };
  }
}

function inputOf(input: InputPlan): Input {
  const { source, key, dto, mode } = input;
  return { source, key, mode, plan: planDto(dto, input.settings()) };
}
