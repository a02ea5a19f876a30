import { contractOf } from '../contract/contract-of';
import type { PlatformRequest } from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import type { Identity } from '../query/access/identity';
import { RequestError, type Issue } from '../query/errors/errors';
import { ResourceCall } from '../resource/resource-call';
import type { ValidationResult } from '../validation/create-validator';
import { checkWriteRules } from '../validation/http/check-write-rules';
import type { RoutePlan } from './route-plan';

/**
 * Validates a route's `inputs`, followed by a resource's body, and returns their values. It never throws synchronously:
 * it rejects with one 422 that lists all their errors and those of the URL.
 */
export function validateInput(
  plan: RoutePlan,
  request: PlatformRequest,
  urlIssues: readonly Issue[],
  { identity, call }: { readonly identity: Identity | undefined; readonly call: ResourceCall | undefined },
): object[] | Promise<object[]> {
  const results: (ValidationResult | Promise<ValidationResult>)[] = [];
  try {
    for (const validate of plan.validators()) results.push(validate(request));
    if (plan.resource?.body) results.push(plan.resource.body.reader()(request, call!));
    if (!results.some((result) => result instanceof Promise))
      return valuesOf(plan, results as ValidationResult[], urlIssues, identity);
  } catch (error) {
    // Await the error together with the pending results, so that none of them rejects unhandled.
    results.unshift(Promise.reject(error as Error));
  }
  return Promise.all(results.map(async (result) => result))
    .then((settled) => valuesOf(plan, settled, urlIssues, identity))
    .catch((error: unknown) => Promise.reject(toHttpException(error) as Error));
}

function valuesOf(
  { inputs }: RoutePlan,
  results: readonly ValidationResult[],
  urlIssues: readonly Issue[],
  identity: Identity | undefined,
): object[] {
  if (urlIssues.length > 0 || results.some(({ issues }) => issues.length > 0))
    throw new RequestError(422, 'Validation failed', [...results.flatMap(({ issues }) => issues), ...urlIssues]);
  const values = results.map(({ value }) => value!);
  inputs.forEach((input, at) => {
    if (input.source === 'body') checkWriteRules(contractOf(input.dto), values[at]!, identity, input.key ?? '');
    input.markValidated(values[at]!);
  });
  return values;
}
