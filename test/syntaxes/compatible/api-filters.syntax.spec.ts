import { apiFiltersSyntax } from 'nestjs-apivalk/syntaxes';
import { describeLibrary } from './library';

const syntax = apiFiltersSyntax();

describeLibrary({ books: { syntax }, strict: { syntax, strict: true } }, ({ lists, refuses }) => {
  lists([
    ['filters[series][eq]=Paint', [4, 5]],
    ['filters[series][neq]=Paint', [1, 2]],
    ['filters[series][like]=Cod', [1]],
    ['filters[series][ilike]=cod', [1, 2]],
    ['filters[series][inotlike]=COD', [4, 5]],
    ['filters[series][ieq]=CODE', [1, 2]],
    ['filters[series][inoteq]=CODE', [4, 5]],
    ['filters[title][start_with]=Red', [3, 4]],
    ['filters[title][start_with]=red', []],
    ['filters[title][end_with]=Blue', [3]],
    ['filters[state][eq]=rare', [4]],
    ['filters[year][gt]=2010', [5]],
    ['filters[year][gte]=2010', [4, 5]],
    ['filters[year][lt]=2005', [1, 2]],
    ['filters[year][lte]=2005', [1, 2, 3]],
    ['filters[price][is_null]=true', [3, 4]],
    ['filters[price][is_null]=1', [3, 4]],
    ['filters[price][is_null]=false', [1, 2, 5]],
    ['filters[year][eq]=2001&filters[state][eq]=used', [2]],
    ['filters[year][order]=DESC&filters[id][order]=asc', [5, 4, 3, 1, 2]],
    ['filters[state][eq][]=rare&filters[state][eq][]=used', [2, 4, 5]],
    ['filters%5Bstate%5D%5Beq%5D%5B0%5D=rare&filters%5Bstate%5D%5Beq%5D%5B1%5D=used', [2, 4, 5]],
    ['filters[price][neq][]=0&filters[price][neq][]=10', [5]],
    ['filters[title][like][]=Go&filters[title][like][]=so', [1, 2, 5]],
    ['filters[title][ilike][]=GO&filters[title][ilike][]=SO', [1, 2, 5]],
    ['filters[title][inotlike][]=GO&filters[title][inotlike][]=SO', [3, 4]],
    ['filters[series][ieq][]=CODE&filters[series][ieq][]=x', [1, 2]],
    ['filters[series][inoteq][]=CODE&filters[series][inoteq][]=paint', []],
    ['filters[title][start_with][]=1000&filters[title][start_with][]=Blue', [2, 5]],
    ['filters[title][end_with][]=Go&filters[title][end_with][]=b', [1, 2, 4]],
    ['filters[year][between][]=2002&filters[year][between][]=2010', [3, 4]],
    ['filters[title][eq]=Red, Blue', [3]],
    ['filters[title][like]=100%25', [1]],
    ['filters[title][like]=_', [4]],
    ['filters[state][eq][]=&filters[year][order]=', [1, 2, 3, 4, 5]],
    ['filters[author.name][eq]=Bo Ek', [3]],
    ['year=2020&utm=1&limit=2&page=2', [3, 4]],
    ['search=blue', [3, 5]],
  ]);

  refuses(400, [
    ['filters[nope][eq]=1', 'nope', 'unknown_field'],
    ['filters[owner][eq]=ann', 'owner', 'unknown_field'],
    ['filters[state][like]=n', 'state', 'operator_not_allowed'],
    ['filters[year][constructor]=1', 'year', 'unknown_operator'],
    ['filters[state][eq]=lost', 'state', 'invalid_value'],
    ['filters[price][is_null]=maybe', 'price', 'invalid_type'],
    ['filters[year]=2001', 'filters[year]', 'invalid_syntax'],
    ['filters=x', 'filters', 'invalid_syntax'],
    ['filters[year][eq=1', 'filters[year][eq', 'invalid_syntax'],
    ['filters[year][gt][]=1', 'filters[year][gt]', 'invalid_syntax'],
    ['filters[year][order][]=asc', 'filters[year][order]', 'invalid_syntax'],
    ['filters[year][order]=up', 'filters', 'invalid_sort'],
    ['limit=0', 'limit', 'out_of_range'],
  ]);
  refuses(400, [['year=2020', 'year', 'unknown_field']], 'strict');
});
