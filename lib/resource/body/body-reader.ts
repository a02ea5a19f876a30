import { SENT_BACK, type WriteInput } from '../../query/writes/write-input';
import { ResourceCall } from '../resource-call';
import type { BodyReader } from '../resource-plan';
import { ItemReader } from './item-reader';
import type { ItemShape } from './item-shape';

/** @param checkSentBack checks the values of guarded fields, for routes where the source's own check may never run. */
export function bodyReader(shape: ItemShape, checkSentBack: BodyCheck | undefined): BodyReader {
  const { input } = shape;
  const mode = input.mode!;
  // A mistake in the DTO must stop the boot.
  shape.validator(mode);

  return async (request, call) => {
    const { query, parents, issues } = call.url;
    const [sent = {}, encoding] = input.read(request);
    const reader = new ItemReader(query, parents, encoding, issues.length > 0);
    const value = await reader.item({ shape, path: input.key ?? '', depth: 0 }, mode, sent);
    if (reader.issues.length > 0 || !value) return { value, issues: reader.issues };
    if (value[SENT_BACK]) await checkSentBack?.(value, call);
    input.markValidated(value);
    return { value, issues: [] };
  };
}

export type BodyCheck = (input: WriteInput, call: ResourceCall) => Promise<void>;
