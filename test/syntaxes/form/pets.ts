import {
  ApiField,
  ApiFilter,
  ApiRelation,
  filterForm,
  fromArray,
  OwnedBy,
  Searchable,
  Sortable,
  type FilterForm,
  type FilterFormOptions,
  type Identity,
} from 'nestjs-apivalk';
import { defineList } from '../../../lib/syntaxes/define-list';
import { readQuery } from '../../../lib/syntaxes/read-query';

class ShelterDto {
  @ApiField() id!: number;
  @ApiFilter() @Sortable() city!: string;
}

@OwnedBy('carer')
@ApiFilter({ name: 'young', where: { age: { lt: 2 } }, description: 'Under two' })
@ApiFilter({ name: 'internal', where: { age: 0 }, hidden: true })
export class PetDto {
  @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
  @ApiFilter(['contains', 'eq']) @Searchable() @Sortable() name!: string;
  @ApiField({ enum: ['cat', 'guinea_pig'] }) @ApiFilter() species!: string;
  @ApiField({ enum: ['Red, Blue', 'say "hi"', 'black'] }) @ApiFilter(['in']) colour!: string;
  @ApiField({ type: 'integer' }) @ApiFilter() @Sortable() age!: number;
  @ApiField({ type: 'decimal' }) @ApiFilter(['between']) fee!: string;
  @ApiField({ type: 'datetime' }) @ApiFilter() @ApiFilter({ name: 'since', operators: ['gte'] }) arrivedAt!: string;
  @ApiFilter() chipped!: boolean;
  @ApiField() carer!: string;
  @ApiField({ type: 'integer', authorize: true }) @ApiFilter() @Sortable() cost!: number;
  @ApiRelation(() => ShelterDto) shelter?: ShelterDto;
  @ApiRelation(() => ShelterDto, { authorize: true }) origin?: ShelterDto;
}

export const pets = Array.from({ length: 60 }, (_, id) => ({
  id,
  name: ['Fig', 'Fudge', 'Maple, Jr', 'Pickle', 'Inky'][id % 5],
  species: ['cat', 'guinea_pig'][id % 2],
  colour: ['Red, Blue', 'say "hi"', 'black'][id % 3],
  age: id % 7,
  fee: `${id % 11}.5`,
  arrivedAt: `2026-01-${10 + (id % 9)}T12:00:00Z`,
  chipped: id % 4 === 0,
  carer: 'keeper',
  shelter: { id: id % 2, city: id % 13 < 6 ? 'Bergen' : 'Ghent' },
}));

export const keeper: Identity = { id: 'keeper', scheme: 'test', scopes: [], permissions: [], claims: {} };

export const read = (text: string, list: object = {}, identity?: Identity) =>
  readQuery<PetDto>(defineList(PetDto, {}, [list]), `/pets?${text}`, { identity });
export const formOf = (text: string, options?: FilterFormOptions, list?: object, identity?: Identity) =>
  filterForm(read(text, list, identity), options);
export const inputsOf = (text: string, field: string, options?: FilterFormOptions) =>
  formOf(text, options).named[field]!.inputs;
export const selected = ({ choices }: { choices: readonly { value: string; selected: boolean }[] }) =>
  choices.filter((choice) => choice.selected).map(({ value }) => value);

/** What a browser sends for the untouched form. */
export function submit({ fields, sort, pageSize, hidden }: FilterForm): string {
  const inputs = [...fields.flatMap((field) => field.inputs), ...(sort?.inputs ?? []), ...(pageSize ? [pageSize] : [])];
  const pairs = inputs.flatMap((input) =>
    (input.choices.length > 0 ? selected(input) : [input.value]).map((value) => [input.name, value]),
  );
  return new URLSearchParams([...pairs, ...hidden.map(({ name, value }) => [name, value])]).toString();
}

/** The first page and the total of a query string that must be good. */
export async function listed(text: string, list?: object) {
  const query = read(text, list);
  expect(query.state.issues).toEqual([]);
  const { data, total } = await fromArray(pets).list(query);
  return { ids: data.map(({ id }) => id), total };
}
