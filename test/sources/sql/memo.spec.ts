import { Memo } from '../../../lib/sources/sql/memo';

describe('a memo', () => {
  it('tells owners and paths apart, also where one path begins another', () => {
    const [memo, owner, key] = [new Memo<string>(10), {}, {}];
    memo.set(owner, [key, 1], 'long');
    expect([memo.get(owner, [key]), memo.get(owner, [key, '1']), memo.get({}, [key, 1])]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    memo.set(owner, [key], 'short');
    expect([memo.get(owner, [key]), memo.get(owner, [key, 1])]).toEqual(['short', 'long']);
  });

  it('never holds more than its capacity, over all owners', () => {
    const memo = new Memo<number>(3);
    const owners = Array.from({ length: 8 }, () => ({}));
    owners.forEach((owner, at) => memo.set(owner, [], at));
    expect(owners.flatMap((owner) => memo.get(owner, []) ?? [])).toEqual([6, 7]);
  });
});
