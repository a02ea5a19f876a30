import { ApiResponse } from '@nestjs/swagger';
import type { RoutePlan } from '../../pipeline/route-plan';
import { keys } from '../../platform/swagger/keys';
import { pluginMetadata } from '../../platform/swagger/plugin-metadata';
import { Page } from '../../query/paging/page';
import type { Answer, Operation } from '../operations/operation';

/** The options of one `@ApiResponse`. */
export type OwnResponse = Record<string, unknown> & { headers?: object };
type OwnResponses = Record<string, OwnResponse>;

const responsesOn = (target: object) => Reflect.getMetadata(keys.responses, target) as OwnResponses | undefined;

/** What the user's decorators and Swagger's CLI plug-in say about a route's responses. */
export function ownResponses({ route, status: usual }: RoutePlan): OwnResponses {
  const { controller, handler, key } = route;
  const { type, status = usual } = pluginMetadata(controller, key) ?? {};
  // Only the decorator knows all the ways to write a type.
  const inferred = () => undefined;
  if (type) ApiResponse({ type, status } as object)(controller, key, { value: inferred });
  return { ...responsesOn(inferred), ...responsesOn(controller), ...responsesOn(handler) };
}

/** The route's responses, in Swagger's metadata format. The user's decorators win, and ours fill the gaps. */
export function mergeResponses(plan: RoutePlan, { answers, headers }: Operation): OwnResponses {
  const own = ownResponses(plan);
  const statuses = new Set([...answers.map(({ status }) => String(status)), ...Object.keys(own)]);
  if (![...statuses].some((status) => /^[123]/.test(status))) statuses.add(String(plan.status));

  return Object.fromEntries(
    [...statuses].map((status) => {
      const ours = answers.find((answer) => String(answer.status) === status);
      const theirs = own[status] ?? {};
      const response = {
        ...(ours?.schema && !hasBody(theirs) ? withBody(theirs, ours) : theirs),
        description: theirs['description'] || (ours?.description ?? ''),
        headers: { ...ours?.headers, ...headers, ...theirs.headers },
      };
      return [status, response];
    }),
  );
}

/** The CLI plug-in writes `Object` for a type that it cannot name. */
function hasBody({ type, schema, content, standardSchema }: OwnResponse): boolean {
  return Boolean(schema ?? content ?? standardSchema ?? (type !== Object && type !== Page && type));
}

function withBody(theirs: OwnResponse, { schema, mediaType = 'application/json' }: Answer): OwnResponse {
  const { type: _type, isArray: _isArray, example, examples, ...rest } = theirs;
  const shown = examples ? { examples } : example !== undefined && { example };
  return { ...rest, content: Object.fromEntries([mediaType].flat().map((type) => [type, { schema, ...shown }])) };
}
