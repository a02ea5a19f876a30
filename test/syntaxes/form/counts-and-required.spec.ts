import {
  ApiField,
  ApiFilter,
  ApiRelation,
  filterForm,
  fromArray,
  ListQuery,
  Sortable,
  type FilterFormOptions,
} from 'nestjs-apivalk';
import { doctrinePaginatorSyntax, nativeSyntax } from 'nestjs-apivalk/syntaxes';
import { defineList } from '../../../lib/syntaxes/define-list';
import { readQuery } from '../../../lib/syntaxes/read-query';
import { selected } from './pets';

class LineDto {
  @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
}

class SaleDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField({ enum: ['north', 'south'] }) @ApiFilter({ required: true }) region!: string;
  @ApiField({ enum: ['open', 'paid', 'void'] }) @ApiFilter({ facet: true }) state!: string;
  @ApiField({ type: 'decimal', scale: 2 }) @ApiFilter({ facet: true }) @Sortable({ direction: 'desc' }) fee!: string;
  @ApiFilter({ facet: true }) gift!: boolean;
  @ApiRelation(() => [LineDto], { refine: true }) lines?: LineDto[];
}

const sales = fromArray([
  { id: 1, region: 'north', state: 'open', fee: '5.00', gift: true },
  { id: 2, region: 'north', state: 'paid', fee: '5.00', gift: true },
  { id: 3, region: 'north', state: 'paid', fee: '7.50', gift: false },
  { id: 4, region: 'south', state: 'void', fee: '5.00', gift: false },
]);

describe.each([
  ['native', nativeSyntax()],
  ['doctrine-paginator', doctrinePaginatorSyntax()],
])('a form in the %s syntax', (_, syntax) => {
  const read = (text: string, list = {}): ListQuery<SaleDto> =>
    readQuery(defineList(SaleDto, {}, [{ syntax, ...list }]), `/sales?${text}`, {});

  async function countsOf(text: string, field: string, options: FilterFormOptions = {}, list = {}) {
    const query = read(text, list);
    const page = await sales.list(query.withFacets('state', 'fee', 'gift'));
    const [input] = filterForm(query, { ...options, counts: page.facets }).named[field]!.inputs;
    return input!.choices.map(({ count }) => count);
  }

  it('counts the rows of each choice under the other filters', async () => {
    expect(await countsOf('region=north&state=open', 'state')).toEqual([undefined, 1, 2, 0]);
    expect(await countsOf('region=north&gift=true', 'state', { checkboxes: ['state'] })).toEqual([1, 1, 0]);
    expect(await countsOf('region=north', 'gift', { checkboxes: ['gift'] })).toEqual([2]);
    expect(await countsOf('region=north', 'fee', { choices: { fee: [5, '7.5'] } })).toEqual([undefined, 2, 1]);
  });

  it('gives no count for a filter without a facet, or for a value beyond the limit of one', async () => {
    expect(await countsOf('region=north', 'region')).toEqual([undefined, undefined, undefined]);
    const limited = await countsOf('region=north', 'state', { checkboxes: ['state'] }, { limits: { facetValues: 1 } });
    expect(limited).toEqual([undefined, 2, undefined]);
  });

  it('asks for a required filter on its own input', () => {
    const form = filterForm(read('state=lost'));
    expect(form).toMatchObject({ status: 422, errors: [], named: { region: { required: true } } });
    expect(form.named['region']!.inputs).toMatchObject([{ errors: [{ code: 'required' }] }]);
    expect(form.named['region']!.inputs[0]!.choices[0]).toEqual({ value: '', label: 'Choose', selected: true });
    expect(form.named['state']!.inputs[0]!.errors.map(({ code }) => code)).toEqual(['invalid_value']);
  });

  it('keeps a required filter and refined includes when it is cleared', () => {
    const { resetUrl } = filterForm(read('region=north&state=open&include=lines&lines[limit]=1'));
    expect(resetUrl).toBe('/sales?region=north&include=lines&lines[limit]=1');
  });

  it('does not send a bad refinement again', () => {
    const { hidden, errors } = filterForm(read('region=north&include=lines&lines[limit]=x'));
    expect([hidden.map(({ name }) => name), errors.length]).toEqual([['include'], 1]);
  });
});

it("offers a sort's own direction first, and spells the other so that it is not taken for it", () => {
  const selectOf = (text: string) =>
    filterForm(ListQuery.parse(SaleDto, `region=north&${text}`), { sort: true }).sort!.inputs[0]!;
  const [, first, second] = selectOf('').choices;
  expect([first!.label, second!.label]).toEqual(['Fee, descending', 'Fee, ascending']);
  expect(selected(selectOf('order_by=fee'))).toEqual([first!.value]);
  const ascending = new URLSearchParams({ region: 'north', order_by: second!.value }).toString();
  expect(ListQuery.parse(SaleDto, ascending).sorting).toEqual([{ field: 'fee', direction: 'asc' }]);
});
