import { filterForm, type FilterFormOptions, type Identity } from 'nestjs-apivalk';
import { formOf, inputsOf, keeper, listed, read, selected, submit } from './pets';

describe('the sort select', () => {
  const selectOf = (text: string, options: FilterFormOptions = { sort: true }, identity?: Identity) =>
    formOf(text, options, {}, identity).sort!.inputs[0]!;

  it('is there only when it is asked for', () => {
    expect(formOf('order_by=age').sort).toBeUndefined();
  });

  it('offers each sortable field both ways, in place of the hidden order', () => {
    const form = formOf('order_by=-age', { sort: true, fields: [] });
    expect(form.sort!.inputs).toMatchObject([{ name: 'order_by', type: 'select', label: 'Sort by', form: 'filters' }]);
    expect(form.sort!.inputs[0]!.choices).toEqual([
      { value: '', label: 'Default', selected: false },
      { value: 'name', label: 'Name, ascending', selected: false },
      { value: '-name', label: 'Name, descending', selected: false },
      { value: 'age', label: 'Age, ascending', selected: false },
      { value: '-age', label: 'Age, descending', selected: true },
    ]);
    expect([submit(form), form.resetUrl]).toEqual(['order_by=-age&limit=20', '/pets?order_by=-age']);
  });

  it('takes the fields and labels that it is given', () => {
    const labels = { order_by: 'Order', 'shelter.city': 'Town', 'order_by=': 'Any order', 'order_by=-age': 'Oldest' };
    const { label, choices } = selectOf('', { sort: ['shelter.city', 'age'], labels });
    expect([label, ...choices.map((choice) => choice.label)]).toEqual([
      'Order',
      'Any order',
      'Town, ascending',
      'Town, descending',
      'Age, ascending',
      'Oldest',
    ]);
  });

  it('selects the order that was sent, however it was spelt and whatever the handler did with it', () => {
    expect(selected(selectOf('order_by=%2Bname'))).toEqual(['name']);
    expect(selected(selectOf('order_by=name&order_by=-age'))).toEqual(['name,-age']);
    expect(selected(filterForm(read('order_by=name').orderBy('-age'), { sort: true }).sort!.inputs[0]!)).toEqual([
      'name',
    ]);
  });

  it('holds a bad order with its error', () => {
    const form = formOf('order_by=size', { sort: true });
    expect(form).toMatchObject({ status: 422, errors: [] });
    expect(form.sort!.inputs).toMatchObject([{ value: 'size', errors: [{ code: 'invalid_sort' }] }]);
  });

  it('leaves out the fields that would refuse the caller', () => {
    const values = (identity?: Identity) =>
      selectOf('', { sort: ['cost', 'origin.city'] }, identity).choices.map(({ value }) => value);
    expect(values()).toEqual(['']);
    expect(values(keeper)).toEqual(['', 'cost', '-cost', 'origin.city', '-origin.city']);
  });

  it('refuses a field that is not sortable, and a list without the parameter', () => {
    expect(() => formOf('', { sort: ['fee'] })).toThrow('clients cannot sort by "fee". Choose from name, age');
    expect(() => formOf('', { sort: true }, { parameters: { order_by: false } })).toThrow('is turned off');
  });
});

describe('checkboxes', () => {
  const options = { checkboxes: ['species', 'colour', 'chipped'] };

  it('show a boolean as one box, which filters nothing while it is empty', () => {
    expect(inputsOf('chipped=yes', 'chipped', options)).toMatchObject([
      { type: 'checkbox', name: 'chipped', choices: [{ value: 'true', label: 'Chipped', selected: true }] },
    ]);
    expect(submit(formOf('', { ...options, fields: options.checkboxes }))).toBe('limit=20');
  });

  it('give way to a select for a boolean that was sent as false, or as no boolean', () => {
    expect(inputsOf('chipped=false', 'chipped', options)).toMatchObject([{ type: 'select', value: 'false' }]);
    expect(inputsOf('chipped=maybe', 'chipped', options)).toMatchObject([{ errors: [{ code: 'invalid_type' }] }]);
  });

  it.each(['species=CAT', 'species[in]=cat', 'species[eq]=cat', 'species[]=cat'])(
    'show %s as one group, in which a second tick adds rows',
    async (text) => {
      const inputs = inputsOf(text, 'species', options);
      expect(inputs).toMatchObject([{ type: 'checkbox', label: 'Species', multiple: true }]);
      expect(inputs[0]!.choices).toEqual([
        { value: 'cat', label: 'Cat', selected: true },
        { value: 'guinea_pig', label: 'Guinea pig', selected: false },
      ]);
      const { name } = inputs[0]!;
      expect((await listed(`${name}=cat&${name}=guinea_pig`)).total).toBe(60);
    },
  );

  it('take given choices, also for a number that would have a range', () => {
    const inputs = inputsOf('age=1&age=3', 'age', { checkboxes: ['age'], choices: { age: [1, 2, 3] } });
    expect(inputs.map(selected)).toEqual([['1', '3']]);
  });

  it('keep a value that is no choice ticked, beside its error', () => {
    const [input] = inputsOf('species=cat&species=fox', 'species', options);
    expect([selected(input!), input!.errors.map(({ code }) => code)]).toEqual([['cat', 'fox'], ['invalid_value']]);
  });

  it('refuse a filter without choices, and a name that is not in the form', () => {
    expect(() => formOf('', { checkboxes: ['age'] })).toThrow('"age" cannot be shown as checkboxes');
    expect(() => formOf('', { checkboxes: ['speceis'] })).toThrow('"speceis", which is no filter of the form');
  });
});
