import { Controller, Get, Res } from '@nestjs/common';
import fc from 'fast-check';
import { ApiField, ApiFilter, filterForm, fromArray, List, ListQuery, type Identity } from 'nestjs-apivalk';
import { reactAdminSyntax } from 'nestjs-apivalk/syntaxes';
import { platforms, useServer } from '../../support/serve';
import { formOf, inputsOf, keeper, listed, PetDto, pets, read, selected, submit } from './pets';

describe('filterForm', () => {
  it("offers the search and each of the DTO's public filters, with an input that fits", () => {
    const form = formOf('');
    expect(form).toMatchObject({ id: 'filters', method: 'get', action: '/pets', status: 200, hidden: [], errors: [] });
    expect(form.fields.flatMap(({ inputs }) => inputs.map(({ name, type, label }) => [name, type, label]))).toEqual([
      ['search', 'search', 'Search'],
      ['id', 'number', 'Id'],
      ['name', 'text', 'Name'],
      ['species', 'select', 'Species'],
      ['colour', 'select', 'Colour'],
      ['age[gte]', 'number', 'Age from'],
      ['age[lte]', 'number', 'Age to'],
      ['fee[between][0]', 'number', 'Fee from'],
      ['fee[between][1]', 'number', 'Fee to'],
      ['since', 'date', 'Since'],
      ['arrivedAt[gte]', 'date', 'Arrived at from'],
      ['arrivedAt[lte]', 'date', 'Arrived at to'],
      ['chipped', 'select', 'Chipped'],
      ['young', 'select', 'Young'],
    ]);
    expect(form.named['young']!.description).toBe('Under two');
    expect([form.named['age']!.inputs[0]!.step, form.named['fee']!.inputs[0]!.step]).toEqual(['1', 'any']);
  });

  it('is plain data', () => {
    const form = formOf('age[gte]=x&order_by=name');
    expect(JSON.parse(JSON.stringify(form))).toEqual(form);
  });

  it('ties every control to the form, under an id of its own', () => {
    const { fields, pageSize, hidden } = formOf('name=a&name=b&order_by=age', { id: 'f' });
    const inputs = [...fields.flatMap((field) => field.inputs), pageSize!];
    expect(new Set([...inputs, ...hidden].map(({ form }) => form))).toEqual(new Set(['f']));
    expect(new Set(inputs.map(({ id }) => id)).size).toBe(inputs.length);
    expect(inputs.map(({ id }) => id)).toContain('f-age-gte');
  });

  it('takes the fields, labels and choices that it is given', () => {
    const { fields } = formOf('shelter.city=Ghent', {
      fields: ['shelter.city', 'age'],
      labels: { age: 'Years', 'age[lte]': 'At most' },
      choices: { 'shelter.city': ['Bergen', { value: 'Ghent', label: 'Gent' }] },
      anyLabel: 'All',
    });
    expect(fields.map(({ label }) => label)).toEqual(['Shelter city', 'Years']);
    expect(fields[1]!.inputs.map(({ label }) => label)).toEqual(['Years from', 'At most']);
    expect(fields[0]!.inputs[0]!.choices).toEqual([
      { value: '', label: 'All', selected: false },
      { value: 'Bergen', label: 'Bergen', selected: false },
      { value: 'Ghent', label: 'Gent', selected: true },
    ]);
  });

  it('selects a choice however it was spelt', () => {
    expect(inputsOf('species=GUINEA_PIG', 'species')[0]!.choices).toContainEqual({
      value: 'guinea_pig',
      label: 'Guinea pig',
      selected: true,
    });
    expect(selected(inputsOf('chipped=no', 'chipped')[0]!)).toEqual(['false']);
    expect(selected(inputsOf('', 'chipped')[0]!)).toEqual(['']);
  });

  it('makes a list of members a multiple select, and protects their commas and quotes', () => {
    const [input] = inputsOf('colour="Red, Blue",black', 'colour');
    expect(input).toMatchObject({ multiple: true });
    expect(input!.choices.map(({ value }) => value)).toEqual(['"Red, Blue"', '"say \\"hi\\""', 'black']);
    expect(selected(input!)).toEqual(['"Red, Blue"', 'black']);
  });

  it('shows whatever else was asked of a field in further inputs', () => {
    expect(inputsOf('name[not][eq]=Fig&name[contains]=i', 'name')).toMatchObject([
      { name: 'name[contains]', label: 'Name', value: 'i' },
      { name: 'name[not][eq]', label: 'Name is not', value: 'Fig' },
    ]);
    expect(inputsOf('age[null]=true', 'age')[2]).toMatchObject({ label: 'Age is empty', type: 'select' });
  });

  it('uses a text input for a value that a browser would blank', () => {
    expect(inputsOf('age[gte]=%2B3&age[lte]=5', 'age')).toMatchObject([{ type: 'text' }, { type: 'number' }]);
    expect(inputsOf('since=2026-01-12T08:00:00Z', 'since')).toMatchObject([{ type: 'text', errors: [] }]);
  });

  it('keeps the order and parameters without an input, and returns to the first page', () => {
    const form = formOf('order_by=-age&page=3&tab=&shelter.city=Ghent&filter=age+lt+3&name=i&limit=5');
    expect(form.hidden.map(({ name, value }) => `${name}=${value}`)).toEqual([
      'order_by=-age',
      'tab=',
      'shelter.city=Ghent',
      'filter=age lt 3',
    ]);
    expect(form.resetUrl).toBe('/pets?order_by=-age&tab=&limit=5');
  });

  it('gives the good filters and the order as a query string for other routes', () => {
    const { queryString } = formOf('search=a+b&name=&age[gte]=x&age[lte]=3&order_by=-age&page=2&limit=5&format=pdf');
    expect(queryString).toBe('search=a+b&age[lte]=3&order_by=-age');
  });

  it('leaves a list with one bad item out of that query string, as the query does', () => {
    const text = 'species=cat&species=fox&fee[between][0]=1&fee[between][1]=x&age[gte]=1&age[gte]=x';
    expect([...read(text).filters]).toMatchObject([{ field: 'age', value: 1 }]);
    expect(formOf(text).queryString).toBe('age[gte]=1');
  });

  it('offers the allowed page sizes, or else a number', () => {
    expect(formOf('limit=50', {}, { pageSizes: [10, 50] }).pageSize!.choices).toEqual([
      { value: '10', label: '10', selected: false },
      { value: '50', label: '50', selected: true },
    ]);
    expect(formOf('').pageSize).toMatchObject({ name: 'limit', type: 'number', value: '20' });
    expect(formOf('', {}, { parameters: { limit: false } }).pageSize).toBeUndefined();
  });

  it('honours renamed parameters', () => {
    const parameters = { search: 'q', limit: 'size', order_by: 'sort', page: 'p' };
    const form = formOf('q=fig&size=5&sort=age&p=2', { fields: ['q'] }, { parameters });
    expect(submit(form)).toBe('q=fig&size=5&sort=age');
  });

  it('leaves out what would refuse the caller', () => {
    const names = (identity?: Identity) =>
      formOf('', { fields: ['scope', 'origin.city', 'cost', 'name'] }, {}, identity).fields.map(({ name }) => name);
    expect(names()).toEqual(['name']);
    expect(names(keeper)).toEqual(['scope', 'origin.city', 'cost', 'name']);
    expect(selected(formOf('scope=Mine', {}, {}, keeper).named['scope']!.inputs[0]!)).toEqual(['mine']);
  });

  it.each(['nmae', 'internal', 'carer', 'shelter'])('refuses the field %s, which is no public filter', (name) => {
    expect(() => formOf('', { fields: [name] })).toThrow(`"${name}" is no filter that clients may use. Choose from`);
  });

  it('offers a filter whose callback changes a target of any kind', () => {
    @ApiFilter({ name: 'within', type: 'integer', apply: (target: number[], km: number) => target.push(km) })
    class ListingDto {
      @ApiField() id!: number;
    }
    const query = ListQuery.parse(ListingDto, 'within=25');
    const target: number[] = [];
    expect(filterForm(query.applyTo(target)).fields[0]!.inputs).toMatchObject([{ type: 'number', value: '25' }]);
    expect(target).toEqual([25]);
  });

  it('refuses a list in another syntax', () => {
    const query = ListQuery.for(PetDto, { syntax: reactAdminSyntax() });
    expect(() => filterForm(query)).toThrow('a form needs the native syntax');
  });

  describe('with bad input', () => {
    it('puts each fault on its own input, beside the value as it was sent', () => {
      const form = formOf('age[gte]=2&age[lte]=old&species=fox&limit=7', {}, { pageSizes: [10] });
      expect(form).toMatchObject({ status: 422, errors: [] });
      expect(form.named['age']!.inputs).toMatchObject([
        { value: '2', type: 'number', errors: [] },
        { value: 'old', type: 'text', errors: [{ code: 'invalid_type', message: 'age must be an integer' }] },
      ]);
      expect(selected(form.named['species']!.inputs[0]!)).toEqual(['fox']);
      expect(form.pageSize).toMatchObject({ value: '7', errors: [{ message: 'limit must be one of: 10' }] });
    });

    it('tells the ends of between apart, and asks for a missing one', () => {
      const errors = (text: string) => inputsOf(text, 'fee').map((input) => input.errors.map(({ code }) => code));
      expect(errors('fee[between][0]=1&fee[between][1]=x')).toEqual([[], ['invalid_type']]);
      expect(errors('fee[between][0]=1&fee[between][1]=')).toEqual([['invalid_value'], []]);
    });

    it('lists the faults that have no input, and does not send them again', () => {
      const form = formOf('order_by=size&page=0&filter=age+lt&filter=age+gt+1&age[gte]=1&age[lte]=x', { fields: [] });
      expect(form.errors.map(({ property }) => property).sort()).toEqual(['age', 'filter', 'order_by', 'page']);
      expect(decodeURIComponent(submit(form))).toBe('limit=20&filter=age+gt+1&age[gte]=1');
    });
  });

  it('asks the same question when it is submitted unchanged', async () => {
    const parameters = `name=i name=Maple,+Jr name[contains]=f name[not]=u name[eq]=Fig name[]=k search=i search=g
      species=CAT species=guinea_pig species[ne]=cat species[in]=cat,guinea_pig species[in][]=cat species[not][in]=cat
      colour=black colour="Red,+Blue" colour[in][0]=say+"hi" colour=black,"say+""hi""" age=3 age[gte]=2 age[gte]=4
      age[lt]=6 age[in]=1,2,5 age[between]=1,4 age[null]=no fee=1,9 fee[between]=2,8 since=2026-01-12
      arrivedAt[lte]=2026-01-15 arrivedAt[gt]=2026-01-11T12:00:00Z chipped=yes young=0 shelter.city=Ghent
      filter=age+gt+1 order_by=-age order_by=+name,age species[eq]=cat colour[]=Red,+Blue chipped=no limit=50 tab=1 name=`.split(
      /\s+/,
    );
    const sent = fc
      .shuffledSubarray(parameters, { maxLength: 4 })
      .map((pairs) => pairs.join('&'))
      .filter((text) => read(text).state.issues.length === 0);
    await fc.assert(
      fc.asyncProperty(sent, fc.subarray(['search', 'name', 'species', 'colour', 'age', 'fee']), async (text, some) => {
        expect(await listed(submit(formOf(text)))).toEqual(await listed(text));
        expect(await listed(submit(formOf(text, { fields: some })))).toEqual(await listed(text));
        const options = { sort: true, checkboxes: ['species', 'colour', 'chipped', 'young'] };
        expect(await listed(submit(formOf(text, options)))).toEqual(await listed(text));
      }),
      { seed: 7, numRuns: 400 },
    );
  });
});

describe.each(platforms)('a page with a filter form on %s', (platform) => {
  @Controller('pets')
  class PetsController {
    @Get()
    async show(@List(PetDto, { lenient: true }) query: ListQuery<PetDto>, @Res({ passthrough: true }) response: any) {
      const form = filterForm(query);
      response.statusCode = form.status;
      return { form, total: (await fromArray(pets).list(query)).total };
    }
  }
  const server = useServer(platform, { controllers: [PetsController] });

  it('comes again as a 422, filtered by the good parameters', async () => {
    expect((await server.get('/pets?species=cat')).status).toBe(200);
    const { status, body } = await server.get('/pets?species=cat&age[gte]=%00');
    expect([status, body.total]).toEqual([422, 30]);
    expect(body.form.named.age.inputs[0].errors).toMatchObject([{ code: 'invalid_encoding' }]);
  });
});
