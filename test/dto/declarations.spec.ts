import { ApiProperty, ApiPropertyOptional, IntersectionType, OmitType, PartialType, PickType } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsDateString,
  IsEnum,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  IsUUID,
  validateSync,
} from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  fromArray,
  ListQuery,
  OwnedBy,
  Paginate,
  RowScope,
  Searchable,
  Sortable,
} from 'nestjs-apivalk';
import { contractOf } from '../../lib/contract/contract-of';

/** A DTO with an id and one more property, `value`, whose reflected type is given. */
function dtoWith(reflected: unknown, ...decorators: any[]) {
  class SomeDto {
    @ApiField() id!: number;
  }
  Reflect.defineMetadata('design:type', reflected, SomeDto.prototype, 'value');
  decorators.forEach((decorator) => decorator(SomeDto.prototype, 'value'));
  return SomeDto;
}

function decorated(dto: any, ...decorators: any[]) {
  decorators.forEach((decorator) => decorator(dto));
  return dto;
}

enum Level {
  Low,
  High,
}

class InnerDto {
  @IsString() text!: string;
}

describe("a field's type", () => {
  it.each<[string, unknown, any[], object]>([
    ['is reflected', Number, [ApiField()], { type: 'number', array: false, nullable: false }],
    ['is reflected for a Date', Date, [ApiField()], { type: 'datetime', holdsDate: true }],
    ['comes from class-validator', Number, [IsInt()], { type: 'integer' }],
    ['comes from the most exact rule', String, [IsString(), IsUUID()], { type: 'uuid' }],
    ['comes from @ApiField before all', String, [IsDateString(), ApiField({ type: 'date' })], { type: 'date' }],
    [
      'comes from @ApiProperty',
      Object,
      [ApiPropertyOptional({ type: String, format: 'date', nullable: true })],
      { type: 'date', nullable: true, optional: true },
    ],
    [
      "comes from @ApiProperty's enum",
      Array,
      [ApiProperty({ enum: ['a', 'b'], isArray: true })],
      { type: 'enum', members: ['a', 'b'], array: true },
    ],
    ['lists only the values of a numeric enum', Number, [IsEnum(Level)], { type: 'enum', members: [0, 1] }],
    ['is an enum with @IsIn', String, [IsIn(['x'])], { type: 'enum', members: ['x'] }],
    ['is an array with each', Array, [IsArray(), IsInt({ each: true })], { type: 'integer', array: true }],
    ['is nullable with @IsOptional', String, [IsOptional()], { nullable: true, optional: true }],
    ['is nested with @Type', Array, [ApiField(), Type(() => InnerDto)], { array: true, nested: { name: 'InnerDto' } }],
    ['is nested when it is a class', InnerDto, [ApiField()], { array: false, nested: { name: 'InnerDto' } }],
  ])('%s', (_, reflected, decorators, expected) => {
    expect(contractOf(dtoWith(reflected, ...decorators)).fields.get('value')).toMatchObject(expected);
  });
});

describe('a mistake in a DTO', () => {
  class NoIdDto {
    @ApiField() name!: string;
  }
  class LoopDto {
    @ApiField() id!: number;
    @ApiRelation(() => LoopDto, { include: 'always' }) parent?: object;
  }
  class PagedDto {
    @ApiField() id!: number;
    @ApiFilter() page!: number;
  }
  const text = (...decorators: any[]) => dtoWith(String, ...decorators);

  it.each<[any, RegExp]>([
    [text(IsString()), /^SomeDto\.value: .*only class-validator's.*writeOnly: true/],
    [dtoWith(Object, ApiField()), /^SomeDto\.value: its type is unknown.*@ApiField\(\{ type: 'string' \}\)/],
    [dtoWith(Array, ApiField()), /^SomeDto\.value: its type is unknown.*type: \['string'\]/],
    [text(ApiField({ type: 'text' as any })), /^SomeDto\.value: "text" is no type\. Use one of string/],
    [text(ApiField({ type: 'enum' })), /^SomeDto\.value: the enum has no members\. Add @IsEnum/],
    [text(ApiField({ scale: 2 })), /^SomeDto\.value: scale .*type: 'decimal'/],
    [text(ApiField({ readOnly: true, writeOnly: true })), /^SomeDto\.value: it is both/],
    [text(ApiField({ paths: { a: 'string' } })), /^SomeDto\.value: only a JSON object has paths/],
    [text(ApiField({ hidden: true }), ApiFilter()), /^SomeDto\.value: @ApiFilter would reveal a hidden field/],
    [text(Sortable(), ApiField({ writeOnly: true })), /^SomeDto\.value: @Sortable would reveal a write-only field/],
    [text(ApiField({ hidden: true }), Searchable()), /^SomeDto\.value: @Searchable would reveal/],
    [
      dtoWith(Boolean, ApiFilter(['contains'])),
      /^SomeDto\.value: "contains" is no operator for the type boolean\. Choose from eq/,
    ],
    [text(ApiFilter(), ApiFilter(['eq'])), /^SomeDto\.value: two filters have this name/],
    [text(ApiFilter({ name: 'a[b]' })), /cannot have this name/],
    [dtoWith(Date, Searchable()), /^SomeDto\.value: its type cannot be searched/],
    [text(ApiField({ type: 'json' }), Sortable()), /^SomeDto\.value: its type has no order/],
    [text(ApiRelation(() => undefined as any)), /^SomeDto\.value: its target is not a class/],
    [
      text(
        ApiRelation(() => PagedDto),
        ApiFilter(),
      ),
      /^SomeDto\.value: a relation cannot be a field too/,
    ],
    [text(ApiRelation(() => PagedDto, { limit: 2 })), /^SomeDto\.value: limit .*to-many/],
    [text(ApiRelation(() => NoIdDto)), /^NoIdDto: it has no id.*@ApiField\(\{ id: true \}\)/],
    [LoopDto, /^LoopDto\.parent: always including it never ends/],
    [PagedDto, /^PagedDto\.page: .*reserved.*@ApiFilter\(\{ name.*parameters: \{ page:/],
    [decorated(text(ApiField()), ApiFilter({ name: 'q', fields: ['valeu'] })), /^SomeDto\.q: "valeu" is no field/],
    [
      decorated(text(ApiField()), ApiFilter({ name: 'q', fields: ['value', 'id'] })),
      /^SomeDto\.q: its fields have different types/,
    ],
    [
      decorated(text(ApiField({ hidden: true })), ApiFilter({ name: 'q', fields: ['value'] })),
      /^SomeDto\.q: filtering would reveal "value"/,
    ],
    [decorated(text(ApiField()), ApiFilter({ name: 'q' })), /^SomeDto\.q: .*one of fields, where and apply/],
    [
      decorated(text(ApiField({ hidden: true })), Sortable({ name: 'q', asc: ['value'] })),
      /^SomeDto\.q: sorting would reveal "value"/,
    ],
    [decorated(text(ApiField()), OwnedBy('owner')), /^SomeDto\.owner: @OwnedBy names no such field/],
    [
      decorated(text(ApiField()), Paginate({ defaultLimit: 50, maxLimit: 10 })),
      /^SomeDto: a page size is above maxLimit \(10\)/,
    ],
    [
      decorated(text(ApiField()), Paginate({ parameters: { limit: 'page' } })),
      /^SomeDto: two parameters have the same name/,
    ],
  ])('names the class, the property and the fix: %p %s', (dto, message) => {
    expect(() => ListQuery.for(dto)).toThrow(message);
  });

  it('is no mistake once the parameter is renamed', () => {
    expect([...ListQuery.parse(PagedDto, 'page=7&p=2', { parameters: { page: 'p' } }).filters]).toMatchObject([
      { field: 'page', value: 7 },
    ]);
  });

  it.each(['eq', 'twice'])('includes an operator named %s twice', (name) => {
    const operator = { name, types: [], where: () => ({}) };
    expect(() => ListQuery.for(text(ApiField()), { operators: [operator, operator] })).toThrow(
      `The operator "${name}": its name is already taken`,
    );
  });
});

describe('a derived DTO', () => {
  class BaseDto {
    @ApiProperty() name!: string;
    @ApiFilter() @Sortable() @IsInt() id!: number;
    @ApiField({ from: 'secret', hidden: true }) tenant!: number;
    @ApiFilter() @Searchable() city!: string;
  }

  @RowScope(() => ({ tenant: 1 }))
  @Paginate({ defaultLimit: 2 })
  @ApiFilter({ name: 'place', fields: ['city'] })
  class FullDto extends BaseDto {}

  class ExtraDto {
    @ApiField() extra!: string;
  }

  const source = fromArray(
    [4, 3, 2, 1].map((id) => ({ id, name: `n${id}`, secret: id === 2 ? 9 : 1, city: `c${id}`, extra: 'e' })),
  );
  const list = async (dto: any, url = '') => (await source.list(ListQuery.parse(dto, url, { context: {} }))).data;

  it.each<[string, any, string[]]>([
    ['a subclass', class extends FullDto {}, ['name', 'id', 'city']],
    ['PartialType', class extends PartialType(FullDto) {}, ['name', 'id', 'city']],
    ['OmitType', class extends OmitType(FullDto, ['tenant', 'id']) {}, ['name', 'city']],
    ['PickType', class extends PickType(FullDto, ['name']) {}, ['name']],
    ['PickType of PartialType', class extends PickType(PartialType(FullDto), ['city', 'tenant']) {}, ['city']],
    ['IntersectionType', class extends IntersectionType(FullDto, ExtraDto) {}, ['name', 'id', 'city', 'extra']],
  ])('keeps the row scope, the paging, the order and what is hidden through %s', async (_, dto, names) => {
    const rows = [1, 3].map((id) => ({ id, name: `n${id}`, city: `c${id}`, extra: 'e' }));
    expect(await list(dto)).toEqual(rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name]]))));
  });

  it('keeps the filters of what it picks, and no others', async () => {
    expect(await list(class extends PickType(FullDto, ['city']) {}, 'place=c4&city[ne]=x')).toEqual([{ city: 'c4' }]);
    expect(await list(class extends PickType(FullDto, ['id']) {}, 'place=c4&city=c4&search=c4')).toEqual([
      { id: 1 },
      { id: 3 },
    ]);
  });

  it('can hide a field that its parent lets clients query, without changing the parent', async () => {
    class QuietDto extends BaseDto {
      @ApiField({ hidden: true }) override city!: string;
    }
    expect(await list(QuietDto, 'city=c4&search=c4&limit=1')).toEqual([{ id: 1, name: 'n1' }]);
    expect(await list(BaseDto, 'city=c4')).toEqual([{ id: 4, name: 'n4', city: 'c4' }]);
  });

  it('is optional throughout as a PartialType', () => {
    expect([...contractOf(PartialType(FullDto)).fields.values()].every(({ optional }) => optional)).toBe(true);
  });

  it('still validates with class-validator alone', () => {
    expect(validateSync(Object.assign(new FullDto(), { id: 'x' })).map(({ property }) => property)).toEqual(['id']);
  });
});

it('lets clients query the fields of a nested DTO, and sends only those that it declares', async () => {
  class SizeDto {
    @ApiField({ from: 'h' }) @ApiFilter() @Sortable() height!: number;
    @ApiField({ writeOnly: true }) key!: string;
  }
  class BoxDto {
    @ApiField() id!: number;
    @ApiField() size!: SizeDto;
  }
  const boxes = fromArray([1, 2, 3].map((id) => ({ id, size: { h: id * 10, key: 'k', stray: 1 } })));
  const { data } = await boxes.list(ListQuery.parse(BoxDto, 'size.height[gt]=10&order_by=-size.height'));
  expect(data).toEqual([
    { id: 3, size: { height: 30 } },
    { id: 2, size: { height: 20 } },
  ]);
});
