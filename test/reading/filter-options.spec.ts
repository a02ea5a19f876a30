import { Controller, Get } from '@nestjs/common';
import { PickType } from '@nestjs/swagger';
import {
  ArrayMinSize,
  IsDateString,
  IsEmail,
  IsEmpty,
  IsInt,
  Length,
  Max,
  MaxDate,
  MaxLength,
  Min,
  Validate,
  ValidateBy,
  ValidateIf,
  ValidatorConstraint,
} from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, fromArray, List, ListQuery, Searchable, Sortable } from 'nestjs-apivalk';
import { httpDoctrineSyntax, monterSyntax, refineSyntax } from 'nestjs-apivalk/syntaxes';
import { fullDocument, parametersOf } from '../openapi/documents';
import { faultsOf } from '../support/faults';
import { idsOf } from './blog';

async function documentedParameters(dto: any, options?: object) {
  @Controller('rows')
  class Rows {
    @Get()
    list(@List(dto, options) _query: ListQuery<unknown>) {}
  }
  return parametersOf((await fullDocument({ controllers: [Rows] })).paths['/rows'].get);
}

describe("a field's rules on its filter", () => {
  class AddressDto {
    @ApiFilter({ validate: true }) @Length(4, 4) zip!: string;
  }

  @ApiFilter({ name: 'boss_age', fields: ['boss.age'], validate: true })
  class UserDto {
    @ApiFilter({ validate: true }) @IsInt() @IsEmpty({ groups: ['create'] }) id!: number;
    @ApiFilter({ validate: true }) @ApiFilter({ name: 'any_age' }) @IsInt() @Min(18) @Max(99) age!: number;
    @ApiFilter({ validate: { groups: ['filter'] } })
    @IsEmail({}, { groups: ['filter'] })
    @MaxLength(3)
    @MaxLength(9, { always: true, message: '$value is too long' })
    email!: string;
    @ApiField({ type: 'decimal' }) @ApiFilter({ validate: true }) @Min(0) fee!: string;
    @ApiFilter({ validate: true }) @MaxDate(new Date('2030-01-01')) born!: Date;
    @ApiField({ type: 'datetime' }) @ApiFilter({ validate: true }) @IsDateString() seen!: string;
    @ApiField({ type: ['string'] })
    @ApiFilter({ validate: true })
    @ArrayMinSize(2)
    @MaxLength(2, { each: true })
    tags!: string[];
    @ApiFilter({ validate: true }) @ValidateIf((_, value) => value !== 'none') @Length(2, 2) code!: string;
    @ApiField() address!: AddressDto;
    @ApiRelation(() => UserDto) boss?: object;
    @ApiRelation(() => [UserDto], { refine: true }) staff?: object[];
  }

  it.each([
    'id=1',
    'age=18',
    'any_age=1',
    'age[null]=true',
    'email=a@b.co',
    'email[contains]=@',
    'fee=0.50',
    'born[lt]=2029-01-01',
    'seen=2029-01-01',
    'tags[has]=ab',
    'code=none',
    'address.zip=0150',
  ])('lets %s pass', (url) => {
    expect([...ListQuery.parse(UserDto, url).filters]).toHaveLength(1);
  });

  it.each<[string, string, string, string]>([
    ['age=17', 'age', 'min', 'age must not be less than 18'],
    ['age[in]=20,100', 'age', 'max', 'age must not be greater than 99'],
    ['age[not][gt]=100', 'age', 'max', 'age must not be greater than 99'],
    ['filter=id eq 1 or age eq 1', 'filter', 'min', 'age must not be less than 18'],
    ['boss.age=1', 'boss.age', 'min', 'boss.age must not be less than 18'],
    ['boss_age=1', 'boss_age', 'min', 'boss_age must not be less than 18'],
    ['include=staff&staff[filter]=age eq 1', 'staff[filter]', 'min', 'age must not be less than 18'],
    ['email=nobody', 'email', 'is_email', 'email must be an email'],
    ['email=nobody@b.co', 'email', 'max_length', 'nobody@b.co is too long'],
    ['fee=-0.01', 'fee', 'min', 'fee must not be less than 0'],
    ['born=2031-01-01', 'born', 'max_date', 'maximal allowed date for born'],
    ['tags[has]=abc', 'tags', 'max_length', 'tags must be shorter than'],
    ['code=x', 'code', 'is_length', 'code must be longer than'],
    ['address.zip=1', 'address.zip', 'is_length', 'address.zip must be longer than'],
  ])('refuses %s', (url, property, code, message) => {
    expect(faultsOf(() => ListQuery.parse(UserDto, url))).toEqual([
      { property, code, message: expect.stringContaining(message) },
    ]);
  });

  it('holds in other syntaxes, in mapped types, and for a filter that code switches on', () => {
    class AgeDto extends PickType(UserDto, ['id', 'age']) {}
    const refused = [
      () => ListQuery.parse(UserDto, 'filter[age]=1', { syntax: httpDoctrineSyntax() }),
      () => ListQuery.parse(AgeDto, 'age=1'),
      () => ListQuery.for(UserDto).filter('age', 1),
    ];
    for (const work of refused) expect(faultsOf(work)).toMatchObject([{ code: 'min' }]);
  });

  it('shows in OpenAPI, for the operators that it binds', async () => {
    const native = await documentedParameters(UserDto);
    expect(native['age[gte]'].schema).toEqual({ type: 'integer', minimum: 18, maximum: 99 });
    expect(native['age[in]'].schema.items).toEqual(native.age.schema);
    expect(native.any_age.schema).toEqual({ type: 'integer' });
    expect(native.email.schema).toEqual({ type: 'string', format: 'email', maxLength: 9 });
    expect(native['email[contains]'].schema).toEqual({ type: 'string' });
    expect((await documentedParameters(UserDto, { syntax: refineSyntax() })).age_gte.schema.minimum).toBe(18);
  });

  @ValidatorConstraint({ name: 'isKnown', async: true })
  class IsKnown {
    validate = async () => true;
  }

  it.each<[object, string]>([
    [{ fields: ['name'], validate: true }, 'cannot wait for the asynchronous rule isKnown'],
    [{ fields: ['name'], validate: { groups: ['filtr'] } }, 'no class-validator rule in the groups filtr'],
    [{ fields: ['id'], validate: true }, 'no class-validator rule without a group'],
    [{ where: { id: 1 }, validate: true }, 'the rules of one field'],
  ])('stops the boot for %j', (options, message) => {
    @ApiFilter({ name: 'wrong', ...options })
    class WrongDto {
      @ApiField() id!: number;
      @ApiField() @Validate(IsKnown) name!: string;
    }
    expect(() => ListQuery.for(WrongDto)).toThrow(message);
  });

  it('does not take a promise for a pass', () => {
    class SlowDto {
      @ApiFilter({ validate: true })
      @ValidateBy({ name: 'slow', validator: { validate: async () => false } })
      id!: number;
    }
    expect(() => ListQuery.parse(SlowDto, 'id=1')).toThrow('cannot wait for the asynchronous rule slow');
  });
});

describe('ignoring accents', () => {
  class PlaceDto {
    @ApiFilter() id!: number;
    @ApiFilter({ name: 'called', accents: 'ignore' }) name!: string;
  }

  it('shows in query.filters', () => {
    const [name, id] = ListQuery.parse(PlaceDto, 'called=café&id=1').filters;
    expect(name).toMatchObject({ field: 'name', operator: 'eq', value: 'café', accents: 'ignore' });
    expect(id).not.toHaveProperty('accents');
  });

  it("reports too long a list under the client's name, with the other errors", () => {
    const url = `called[in]=${Array.from({ length: 26 }, (_, at) => at).join()}&id=x`;
    expect(faultsOf(() => ListQuery.parse(PlaceDto, url))).toMatchObject([
      { property: 'called', code: 'limit_exceeded' },
      { property: 'id' },
    ]);
  });

  it('shows in OpenAPI', async () => {
    expect((await documentedParameters(PlaceDto)).called.description).toBe('Accents do not count.');
  });

  it('stops the boot where it cannot hold', () => {
    class NumberDto {
      @Searchable({ accents: 'ignore' }) @IsInt() id!: number;
    }
    class ArrayDto extends PlaceDto {
      @ApiField({ type: ['string'] }) @ApiFilter({ accents: 'ignore' }) tags!: string[];
    }
    @ApiFilter({ name: 'q', accents: 'ignore', where: (name: string) => ({ name }) })
    class CallbackDto extends PlaceDto {}
    class MisspelledDto extends PlaceDto {
      @Searchable({ accents: 'ignored' as never }) city!: string;
    }
    expect(() => ListQuery.for(NumberDto)).toThrow('only be ignored in a single string');
    expect(() => ListQuery.for(ArrayDto)).toThrow('only be ignored in a single string');
    expect(() => ListQuery.for(CallbackDto)).toThrow('a callback makes its own condition');
    expect(() => ListQuery.for(MisspelledDto)).toThrow("Use 'ignore'");
  });
});

describe("a sort's own direction", () => {
  @Sortable({ name: 'date', asc: ['year'], direction: 'desc' })
  class ReleaseDto {
    @ApiField() id!: number;
    @Sortable() year!: number;
  }
  const source = fromArray([2002, 2003, 2001].map((year, at) => ({ id: at + 1, year })));
  const list = (url: string, options?: object) => source.list(ListQuery.parse(ReleaseDto, url, options));

  it.each<[string, number[], object?]>([
    ['', [1, 2, 3]],
    ['order_by=date', [2, 1, 3]],
    ['order_by=-date', [2, 1, 3]],
    ['order_by=%2Bdate', [3, 1, 2]],
    ['order_by=+date', [3, 1, 2]],
    ['order_by=year', [3, 1, 2]],
    ['_sort=date', [2, 1, 3], { syntax: refineSyntax() }],
    ['_sort=date&_order=asc', [3, 1, 2], { syntax: refineSyntax() }],
  ])('orders "%s" as %j', async (url, expected, options = {}) => {
    expect(idsOf((await list(url, options)).data)).toEqual(expected);
  });

  it.each([{}, { syntax: monterSyntax() }])('comes first in the links of a table header', async (options) => {
    const first = await list((await list('', options)).toggleSortUrl('date'), options);
    const second = await list(first.toggleSortUrl('date'), options);
    const third = await list(second.toggleSortUrl('date'), options);
    expect([first, second, third].map((page) => page.sortDirection('date'))).toEqual(['desc', 'asc', 'desc']);
  });

  it('shows in OpenAPI', async () => {
    expect((await documentedParameters(ReleaseDto)).order_by.schema.items.enum).toEqual([
      'year',
      '-year',
      'date',
      '+date',
      '-date',
    ]);
  });

  it('stops the boot if it is no direction', () => {
    class WrongDto {
      @Sortable({ direction: 'down' as never }) id!: number;
    }
    expect(() => ListQuery.for(WrongDto)).toThrow('"down" is no direction');
  });
});
