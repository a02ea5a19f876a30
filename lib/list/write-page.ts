import { appendHeader, exposeHeader, setHeader, type PlatformResponse } from '../http/request-response';
import type { Page } from '../query/paging/page';

/** Sets a page's headers, and gives its body. */
export function writePage(page: Page<unknown>, response: PlatformResponse): unknown {
  const { body, headers } = page.query.state.origin.write(page);
  for (const name in headers)
    (/^(link|access-control-expose-headers)$/i.test(name) ? appendHeader : setHeader)(response, name, headers[name]!);
  for (const name in headers) if (!/^(access-control|content)-/i.test(name)) exposeHeader(response, name);
  return body;
}
