import type { PlatformRequest } from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import { RequestError, type Issue } from '../query/errors/errors';
import type { ResourceUrl } from '../resource/resource-call';
import type { ValidationResult } from '../validation/create-validator';
import type { RoutePlan } from './route-plan';

/**
 * The values of a route's `inputs`, followed by a resource's body. It never throws: one 422 rejects the promise, with
 * all their errors and those of the URL.
 */
export function validateInput(
  plan: RoutePlan,
  request: PlatformRequest,
  urlIssues: readonly Issue[],
  url: ResourceUrl | undefined,
): object[] | Promise<object[]> {
  const results: (ValidationResult | Promise<ValidationResult>)[] = [];
  try {
    for (const validate of plan.validators()) results.push(validate(request));
    if (plan.resource?.body) results.push(plan.resource.body.reader()(request, url!));
    if (!results.some((result) => result instanceof Promise))
      return valuesOf(plan, results as ValidationResult[], urlIssues);
  } catch (error) {
    // It joins the results that are still pending, so that none of them is left to reject unhandled.
    results.unshift(Promise.reject(error as Error));
  }
  return Promise.all(results.map(async (result) => result))
    .then((settled) => valuesOf(plan, settled, urlIssues))
    .catch((error: unknown) => Promise.reject(toHttpException(error) as Error));
}

function valuesOf({ inputs }: RoutePlan, results: readonly ValidationResult[], urlIssues: readonly Issue[]): object[] {
  if (urlIssues.length > 0 || results.some(({ issues }) => issues.length > 0))
    throw new RequestError(422, 'Validation failed', [...results.flatMap(({ issues }) => issues), ...urlIssues]);
  const values = results.map(({ value }) => value!);
  inputs.forEach((input, at) => input.markValidated(values[at]!));
  return values;
}
