import fc from 'fast-check';
import { ApiField, ApiFilter, filterForm, ListQuery, Searchable, type FilterFormOptions } from 'nestjs-apivalk';
import { doctrinePaginatorSyntax } from 'nestjs-apivalk/syntaxes';
import { formOf as formIn, listed, read, selected, submit } from './pets';

const list = { syntax: doctrinePaginatorSyntax() };
const formOf = (text: string, options?: FilterFormOptions) => formIn(text, options, list);

describe('a form in the syntax of doctrine-paginator', () => {
  it('names its inputs with suffixes', () => {
    const { fields, pageSize } = formOf('', { fields: ['search', 'name', 'species', 'colour', 'age', 'fee', 'since'] });
    expect([...fields.flatMap(({ inputs }) => inputs), pageSize!].map(({ name, label }) => [name, label])).toEqual([
      ['search', 'Search'],
      ['name__like', 'Name'],
      ['species', 'Species'],
      ['colour__in[]', 'Colour'],
      ['age__gte', 'Age from'],
      ['age__lte', 'Age to'],
      ['fee__between[0]', 'Fee from'],
      ['fee__between[1]', 'Fee to'],
      ['since__gte', 'Since'],
      ['rpp', 'Page size'],
    ]);
  });

  it('sends the items of a list one by one, without quotes', () => {
    const [input] = formOf('colour__in[]=Red,+Blue&colour__in[]=black').named['colour']!.inputs;
    expect([input!.multiple, selected(input!)]).toEqual([true, ['Red, Blue', 'black']]);
  });

  it('has one select for the field of the order and one for its direction', () => {
    const form = formOf('order=age&sort=DESC&page=2&rpp=5', { sort: true, fields: [] });
    expect(form.sort!.inputs.map(({ label, choices }) => [label, choices.map(({ value }) => value)])).toEqual([
      ['Sort by', ['', 'name', 'age']],
      ['Direction', ['', 'asc', 'desc']],
    ]);
    expect(submit(form)).toBe('order=age&sort=desc&rpp=5');
  });

  it('names checkboxes so that a second tick adds rows', async () => {
    const [input] = formOf('species=cat', { checkboxes: ['species'] }).named['species']!.inputs;
    expect([input!.type, input!.name, selected(input!)]).toEqual(['checkbox', 'species[]', ['cat']]);
    expect((await listed('species[]=cat&species[]=guinea_pig', list)).total).toBe(60);
  });

  it('keeps a test of several fields hidden, and clears it with the other filters', () => {
    const form = formOf('name__like___or___shelter.city__like=g&age__gt=1&order=age&tab=1');
    expect(form.hidden.map(({ name }) => name)).toEqual(['name__like___or___shelter.city__like', 'order', 'tab']);
    expect(form.resetUrl).toBe('/pets?order=age&tab=1');
  });

  it('puts each error on its own input, and does not send a bad hidden parameter again', () => {
    const form = formOf('age__gte=2&age__lte=old&fee__between[0]=1&fee__between[1]=x&rpp=0&order=age&sort=up');
    const codes = (field: string) => form.named[field]!.inputs.map(({ errors }) => errors.map(({ code }) => code));
    expect([codes('age'), codes('fee')]).toEqual([
      [[], ['invalid_type']],
      [[], ['invalid_type']],
    ]);
    expect(form).toMatchObject({ status: 422, hidden: [], errors: [{ code: 'invalid_sort' }] });
    expect(form.pageSize!.errors).toMatchObject([{ code: 'out_of_range' }]);
  });

  it('honours renamed parameters', () => {
    const syntax = doctrinePaginatorSyntax({ orderParameter: 'by', directionParameter: 'way' });
    const renamed = { syntax, parameters: { page: 'p', limit: 'size' } };
    expect(submit(formIn('by=age&way=asc&p=2&size=5', { sort: true, fields: [] }, renamed))).toBe(
      'by=age&way=asc&size=5',
    );
  });

  it('shows a filter named search in place of the native search', () => {
    @ApiFilter({ name: 'search', fields: ['name', 'email'], operators: ['contains'] })
    class UserDto {
      @ApiField() id!: number;
      @Searchable() name!: string;
      @ApiField() email!: string;
    }
    const { fields } = filterForm(ListQuery.parse(UserDto, 'search=ann', list));
    expect(fields).toMatchObject([{ name: 'search', inputs: [{ name: 'search', type: 'text', value: 'ann' }] }]);
  });

  it.each(['and', 'or'] as const)('asks the same question when it is submitted unchanged, in mode %s', async (mode) => {
    const inMode = { syntax: doctrinePaginatorSyntax({ mode }) };
    const parameters = `name=Fig name__like=i name__like=k name[]=Inky name[]=Maple,+Jr search=i species=CAT
      species=guinea_pig species[]=cat species__in[]=cat species__in=guinea_pig species__notIn[]=cat species__ne=cat
      colour=black colour=Red,+Blue colour__in[]=Red,+Blue colour__in[0]=say+"hi" age=3 age__gte=2 age__gte=4 age__lt=6
      age__in[]=1 age__in[]=5 age__between[]=1&age__between[]=4 age__is=not_null age__null=0 since=2026-01-12
      fee__between[0]=2&fee__between[1]=8 chipped=yes chipped=0 young=1 shelter.city=Ghent order=age order=name
      name__like___or___shelter.city__like=g sort=DESC rpp=50 tab=1 name__like=`.split(/\s+/);
    const sent = fc
      .shuffledSubarray(parameters, { maxLength: 4 })
      .map((pairs) => pairs.join('&'))
      .filter((text) => read(text, inMode).state.issues.length === 0);
    const options = [{}, { fields: ['age'] }, { sort: true, checkboxes: ['species', 'colour', 'chipped', 'young'] }];
    await fc.assert(
      fc.asyncProperty(sent, async (text) => {
        for (const option of options)
          expect(await listed(submit(formIn(text, option, inMode)), inMode)).toEqual(await listed(text, inMode));
      }),
      { seed: 7, numRuns: 400 },
    );
  });
});
