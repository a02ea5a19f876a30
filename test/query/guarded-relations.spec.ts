import { ApiField, ApiFilter, ApiRelation, fromArray, ListQuery, Sortable } from 'nestjs-apivalk';

class KeeperDto {
  @ApiField() id!: number;
  @ApiField() phone!: string;
}

@ApiFilter({ name: 'q', fields: ['name', 'keeper.phone'], operators: ['contains'] })
@Sortable({ name: 'contact', asc: ['keeper.phone'] })
class AnimalDto {
  @ApiField() id!: number;
  @ApiField() name!: string;
  @ApiRelation(() => KeeperDto, { authorize: true }) keeper?: KeeperDto;
}

const animals = fromArray([
  { id: 1, name: 'Leo', keeper: { id: 1, phone: '555' } },
  { id: 2, name: 'Mia', keeper: { id: 2, phone: '123' } },
]);

describe.each([
  ['q=123', [2]],
  ['filter=q contains 123', [2]],
  ['order_by=contact', [2, 1]],
])('%s, which the class leads through a guarded relation', (url, ids) => {
  it('is refused to a guest', () => {
    expect(() => ListQuery.parse(AnimalDto, url, { context: {} })).toThrow(expect.objectContaining({ status: 401 }));
  });

  it('answers a caller who may follow the relation', async () => {
    const identity = { id: 'ann', scopes: [], permissions: [], claims: {} };
    const page = await animals.list(ListQuery.parse(AnimalDto, url, { context: { identity } as never }));
    expect(page.data.map(({ id }) => id)).toEqual(ids);
  });
});
