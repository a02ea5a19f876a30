import { FORM_TYPE, hasBody } from '../http/body/media-type';
import { formAsQueryString } from '../http/body/parse-body';
import { requestTarget, type PlatformRequest } from '../http/request-response';
import { DeclarationError, RequestError } from '../query/errors/errors';
import { QueryString } from '../syntaxes/query-string';
import type { ListPlan } from './plan-list';

/**
 * The URL that a list is read from. On a QUERY route it also gets the body's parameters, so that each link is complete
 * without the body. A parameter in the URL replaces one of the same name in the body, so a client may follow a link and
 * send the body again.
 * @param bytes the body, if our parser has read it.
 */
export function listUrl({ form, definition }: ListPlan, request: PlatformRequest, bytes: Buffer | undefined): string {
  const target = requestTarget(request);
  if (!form || !hasBody(request)) return target;

  const type = request.headers['content-type'] ?? '';
  if (!FORM_TYPE.test(type)) {
    if (form.allowsOthers) return target;
    const problem = type ? `A body of type "${type}" cannot be read here` : 'The body has no Content-Type';
    throw new RequestError(415, `${problem}. Send the list's parameters as application/x-www-form-urlencoded`);
  }
  const raw = bytes ?? (request as { rawBody?: Buffer }).rawBody;
  if (!raw) {
    throw new DeclarationError(
      definition.contract.name,
      "its list needs the text of a QUERY request's form, which the module's parser did not get",
      'Create the app with rawBody: true',
    );
  }

  const [path, search = ''] = target.split(/\?(.*)/s);
  const inUrl = new Set([...QueryString.parse(search)].map(({ name }) => name));
  const fromBody = [...QueryString.parse(formAsQueryString(raw, type))].filter(({ name }) => !inUrl.has(name));
  if (/^\s*\{/.test(fromBody[0]?.name ?? ''))
    throw new RequestError(415, "The body is JSON, but is labelled as a form. Send the list's parameters as in a URL");
  return `${path}?${[...fromBody.map((parameter) => parameter.raw), search].join('&')}`;
}
