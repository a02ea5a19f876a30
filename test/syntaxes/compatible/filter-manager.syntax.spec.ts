import { filterManagerSyntax } from 'nestjs-apivalk/syntaxes';
import { describeLibrary, ids } from './library';

describeLibrary({ books: { syntax: filterManagerSyntax() } }, ({ server, lists, refuses }) => {
  lists([
    ['id=5', [5]],
    ['title=Blue and so on...', [5]],
    ['title=>Red', []],
    ['title=%Red%', [3, 4]],
    ['title=%25blue%25', [3, 5]],
    ['title=Blue%', [5]],
    ['title=%25Blue', [3]],
    ['title=%_%', [4]],
    ['pattern=R%25d%25_b', [4]],
    ['title[like]=Red', [3, 4]],
    ['title[like]=0%', [1]],
    ['id=>3', [4, 5]],
    ['id[after]=3', [4, 5]],
    ['id=<3', [1, 2]],
    ['id[before]=3', [1, 2]],
    ['id[from]=4', [4, 5]],
    ['id[to]=2', [1, 2]],
    ['id=2..4', [2, 3, 4]],
    ['id[between]=2..4', [2, 3, 4]],
    ['price=0.5..5.5', [5]],
    ['author->name=Åsa', [5]],
    ['author->name[like]=Ann', [1, 2]],
    ['reviews->stars=>4', [1, 3]],
    ['createdAt[after]=2026-01-01', [5]],
    ['createdAt[before]=2020-12-04', [1]],
    ['createdAt=2020-12-02..2020-12-05', [2, 3]],
    ['id=>2&title[like]=Blue&scope=all', [3, 5]],
    ['id=>1&id=<4', [2, 3]],
    ['since=2010', [4, 5]],
    ['title=&utm=1&utm[x]=1&page=2&limit=2&order_by=-id', [3, 2]],
  ]);

  refuses(422, [
    ['id=>x', 'id', 'invalid_type'],
    ['id=3..', 'id', 'invalid_type'],
    ['id=1..2..3', 'id', 'invalid_value'],
    ['title=R%25d', 'title', 'operator_not_allowed'],
    ['id[near]=1', 'id', 'unknown_operator'],
    ['author->nmae[like]=x', 'author->nmae', 'unknown_field'],
    ['owner[like]=a', 'owner', 'unknown_field'],
    ['limit=99999', 'limit', 'out_of_range'],
  ]);

  it.each([
    ['scope=mine', [1, 2]],
    ['scope=others', [3, 4, 5]],
    ['author->name[like]=Ann&id[from]=2&createdAt[after]=2020-01-01&scope=mine&page=1&limit=20', [2]],
  ])('answers %s for a signed-in caller', async (query, expected) => {
    expect(ids(await server.get(`/books?${query}`, { 'x-api-key': 'ann' }))).toEqual(expected);
  });

  it("refuses a guest's scope=mine rather than listing everything", async () => {
    expect((await server.get('/books?scope=mine')).status).toBe(401);
  });
});
