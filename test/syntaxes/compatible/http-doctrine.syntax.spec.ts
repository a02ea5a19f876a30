import { httpDoctrineSyntax } from 'nestjs-apivalk/syntaxes';
import { describeLibrary } from './library';

const syntax = httpDoctrineSyntax({ aliases: { books: '', books_author: 'author', r: 'reviews' } });

describeLibrary({ books: { syntax }, plain: { syntax: httpDoctrineSyntax() } }, ({ lists, refuses }) => {
  lists([
    ['filter[books_id]=2', [2]],
    ['filter[eq][books_id]=1|2|3', [1, 2, 3]],
    ['filter[neq][books_price]=0|10', [5]],
    ['filter[gt][books_year]=2010', [5]],
    ['filter[gte][books_year]=2010', [4, 5]],
    ['filter[lt][books_year]=2005', [1, 2]],
    ['filter[lte][books_year]=2005', [1, 2, 3]],
    ['filter[in][books_state]=rare|used', [2, 4, 5]],
    ['filter[not_in][books_series]=Paint|x', [1, 2]],
    ['filter[is_null][books_series]', [3]],
    ['filter[is_null][books_series]=any', [3]],
    ['filter[is_not_null][books_series]=', [1, 2, 4, 5]],
    ['filter[like][books_series]=Cod|ain', [1, 4, 5]],
    ['filter[not_like][books_series]=Cod|ain', [2]],
    ['filter[ilike][books_series]=COD', [1, 2]],
    ['filter[like][books_title]=0%25', [1]],
    ['filter[between][books_year]=2002|2010', [3, 4]],
    ['filter[order_by][books_year]=desc', [5, 4, 3, 2, 1]],
    ['order[books_created_at]=desc', [5, 3, 2, 1, 4]],
    ['order[books_year]=asc&order[books_title]=desc', [2, 1, 3, 4, 5]],
    ['filter[gt][books_created_at]=2020-12-04', [3, 5]],
    ['filter[eq][books_author_name]=Bo Ek', [3]],
    ['filter[eq][books_id]=1|2|3&filter[eq][books_available]=1&filter[eq][books_price]=0.00', [1]],
    ['filter[eq][books_id]=&order[books_id]=&filter[eq][r_stars]=&page=2&limit=4', [5]],
  ]);

  describe('an alias is one left join', () => {
    lists([
      ['filter[eq][r_source]=press&filter[eq][r_stars]=5', [3]],
      ['filter[is_null][r_id]', [4, 5]],
      ['filter[is_null][r_stars]', [3, 4, 5]],
      ['filter[is_null][r_stars]&filter[eq][r_source]=press', [3]],
      ['filter[is_not_null][r_stars]', [1, 2, 3]],
      ['filter[neq][r_stars]=5', [1, 2]],
    ]);
  });
  lists([['filter[eq][author.name]=Bo Ek&order[year]=asc', [3]]], 'plain');

  refuses(422, [
    ['filter[books_id]=string', 'books_id', 'invalid_type'],
    ['filter[eq][users_id]=1', 'users_id', 'unknown_field'],
    ['filter[eq][books_owner]=ann', 'books_owner', 'unknown_field'],
    ['filter[eq][r_nope]=1', 'r_nope', 'unknown_field'],
    ['filter[near][books_id]=1', 'books_id', 'unknown_operator'],
    ['filter[between][books_id]=1', 'books_id', 'invalid_value'],
    ['filter=1', 'filter', 'invalid_syntax'],
    ['order=books_id', 'order', 'invalid_syntax'],
    ['order[books_id]=up', 'order', 'invalid_sort'],
    ['order[r_stars]=asc', 'order', 'invalid_sort'],
  ]);
});
