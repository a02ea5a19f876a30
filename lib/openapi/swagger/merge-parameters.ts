import { pathsOf } from '../../platform/nest/metadata';
import { routeArgumentsOf } from '../../platform/nest/route-arguments';
import { keys } from '../../platform/swagger/keys';
import type { Route } from '../../routes/route';
import type { Operation } from '../operations/operation';

/** The options of one `@ApiQuery`, `@ApiParam`, `@ApiHeader` or `@ApiBody`. */
export type OwnParameter = Record<string, unknown> & { name?: string | undefined; in: string };

const parametersOn = (key: string, target: object) => (Reflect.getMetadata(key, target) ?? []) as OwnParameter[];

export function ownParameters({ handler }: Route): OwnParameter[] {
  return parametersOn(keys.parameters, handler);
}

/** The route's parameters and body, in Swagger's metadata format. The user's decorators win, and ours fill the gaps. */
export function mergeParameters(route: Route, { parameters, body }: Operation): OwnParameter[] {
  const inherited = [keys.parameters, keys.headers].flatMap((key) => parametersOn(key, route.controller));
  const ours: OwnParameter[] = [
    ...parameters.map((parameter) => ({ ...parameter })),
    ...pathParameters(route),
    ...(body ? [{ in: 'body', type: String, required: body.required, schema: body.schema }] : []),
  ].filter((parameter, at, all) => ![...inherited, ...all.slice(0, at)].some((other) => same(parameter, other)));

  const own = ownParameters(route);
  const merged = [
    ...own.filter((theirs) => !ours.some((parameter) => same(parameter, theirs))),
    ...ours.map((parameter) =>
      merge(
        parameter,
        own.find((theirs) => same(parameter, theirs)),
      ),
    ),
  ];
  // Swagger 11 pairs `@Param('id')` with the first parameter of that name, even if that is a filter.
  return merged.sort((a, b) => Number(b.in === 'path') - Number(a.in === 'path'));
}

function same(a: OwnParameter, b: OwnParameter): boolean {
  const nameOf = ({ name, in: place }: OwnParameter) => (place === 'header' ? name?.toLowerCase() : name);
  return a.in === b.in && (a.in === 'body' || nameOf(a) === nameOf(b));
}

function merge(ours: OwnParameter, theirs: OwnParameter | undefined): OwnParameter {
  if (!theirs) return ours;
  // Swagger's decorators default to `required: true`, and `@ApiBody` to the type `String`.
  const { type, isArray: _isArray, required: _required, ...rest } = theirs;
  const typed = theirs['schema'] ?? theirs['content'] ?? (theirs.in === 'body' && type === String ? undefined : type);
  return typed || !ours['schema'] ? theirs : { ...ours, ...rest };
}

/** A document must list each parameter of a path, but Swagger knows only those that a `@Param('name')` reads. */
function pathParameters(route: Route): OwnParameter[] {
  const read = routeArgumentsOf(route).flatMap(({ source, data }) => (source === 'params' ? [data] : []));
  return [route.controller, route.handler].flatMap((owner) => {
    const paths = pathsOf(owner);
    const [first = [], ...aliases] = paths.map((path) => path.match(/(?<=(?<![:\\]):)\w+/g) ?? ([] as string[]));
    return first
      .filter((name) => aliases.every((names) => names.includes(name)))
      .map((name) => ({
        name,
        in: 'path',
        required: true,
        ...(!read.includes(name) && { schema: { type: 'string' } }),
      }));
  });
}
