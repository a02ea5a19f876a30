import { fromArray } from 'nestjs-apivalk';
import { conformanceTests } from 'nestjs-apivalk/source';
import { expect, test } from 'vitest';

test('the conformance suite fails a source that has lost its rows', async () => {
  const [first] = conformanceTests({ create: () => () => fromArray([]) });
  await expect(first!.run()).rejects.toThrow(/seed/);
});
