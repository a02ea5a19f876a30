import * as syntaxes from 'nestjs-apivalk/syntaxes';

/** Every compatible syntax, and in it "the books since 2005, latest first, two to a page". */
export const compatible = {
  apiFilters: [syntaxes.apiFiltersSyntax(), 'filters[year][gte]=2005&filters[year][order]=desc&limit=2'],
  filterManager: [syntaxes.filterManagerSyntax(), 'year[from]=2005&order_by=-year&limit=2'],
  monter: [syntaxes.monterSyntax(), 'year[gte]=2005&order[desc]=year&limit=2'],
  httpDoctrine: [
    syntaxes.httpDoctrineSyntax({ aliases: { b: '', a: 'author', r: 'reviews' } }),
    'filter[gte][b_year]=2005&order[b_year]=desc&limit=2',
  ],
  doctrinePaginator: [syntaxes.doctrinePaginatorSyntax(), 'year__gte=2005&order=year&sort=desc&rpp=2'],
  nestjsPaginate: [
    syntaxes.nestjsPaginateSyntax({ relativePath: true }),
    'filter.year=$gte:2005&sortBy=year:DESC&limit=2',
  ],
  reactAdmin: [syntaxes.reactAdminSyntax(), 'filter={"year_gte":2005}&sort=["year","DESC"]&range=[0,1]'],
  refine: [syntaxes.refineSyntax(), 'year_gte=2005&_sort=year&_order=desc&_start=0&_end=2'],
  verclam: [syntaxes.verclamSyntax(), 'since=2005&orderByYear=DESC&rows=2'],
} satisfies Record<string, [syntaxes.Syntax, string]>;

export const names = Object.keys(compatible) as (keyof typeof compatible)[];

/** A route for each syntax, named after it. */
export const routes = Object.fromEntries(names.map((name) => [name, { syntax: compatible[name][0] }]));
