const parts = [
  { name: 'a "name" }); throw 1 //\n', alias: 'c1', read: (value) => value * 2 },
  { name: 'whole', read: (row, parents, copies) => [row.c0, parents.size, copies] },
];
const expected = [
  [parts[0].name, 4],
  ['whole', ['x', 0, 3]],
];

function assembled() {
  jest.resetModules();
  const { assembleRow } = jest.requireActual('../../../lib/sources/sql/assemble-row');
  return Object.entries(assembleRow({}, parts)({ c0: 'x', c1: 2 }, new Map(), 3));
}

describe('assembling a row', () => {
  afterEach(() => jest.restoreAllMocks());

  it('keeps the order of its parts, and takes any name as text', () => {
    expect(assembled()).toEqual(expected);
  });

  it('works where code may not be made from strings', () => {
    const refusing = jest.spyOn(globalThis, 'Function').mockImplementation(() => {
      throw new EvalError('Code generation from strings disallowed for this context');
    });
    expect(assembled()).toEqual(expected);
    expect(refusing).toHaveBeenCalled();
  });
});
