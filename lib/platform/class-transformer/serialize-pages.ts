import { Expose, instanceToPlain, Transform } from 'class-transformer';
import { Page } from '../../query/paging/page';

const PROPERTY = 'body';
let isDone = false;

/**
 * Makes a `Page` that reaches `ClassSerializerInterceptor` come out as its usual body. class-transformer ignores
 * `toJSON` and can only copy properties, while a body may have any keys or be an array. So the copy gets a `toJSON`.
 */
export function serializePagesAsTheirBody(): void {
  if (isDone) return;
  isDone = true;
  Expose({ name: 'toJSON', toPlainOnly: true })(Page.prototype, PROPERTY);
  Transform(
    ({ obj, options }) => {
      const body: unknown = instanceToPlain((obj as Page<unknown>).toJSON(), options);
      // `JSON.stringify` passes a key. A second serializer calls the function without one, and must keep it.
      const toJSON = (key?: string): unknown => (key === undefined ? toJSON : body);
      return toJSON;
    },
    { toPlainOnly: true },
  )(Page.prototype, PROPERTY);
}
