import { Body, Controller, Post, Query } from '@nestjs/common';
import { PartialType } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsEnum, IsOptional, IsString, MaxLength, Min } from 'class-validator';
import { ApiField, ApiRelation, Validation } from 'nestjs-apivalk';
import { platforms, useServer } from '../support/serve';
import { echo, faults } from './echo';

enum Team {
  Research = 'R&D',
  Sales = 'sales',
}

class Values {
  @ApiField({ type: 'bigint' }) @IsOptional() big?: string;
  @ApiField({ type: 'bigint' }) @IsOptional() native?: bigint;
  @ApiField({ type: 'decimal', scale: 2 }) @IsOptional() @Min(0) price?: string;
  @ApiField() @IsOptional() ratio?: number;
  @ApiField({ type: 'date' }) @IsOptional() day?: string;
  @ApiField({ type: 'datetime' }) @IsOptional() at?: string;
  @ApiField() @IsOptional() when?: Date;
  @ApiField({ type: 'uuid' }) @IsOptional() uuid?: string;
  @ApiField() @IsOptional() @IsEnum(Team) team?: Team;
  @ApiField({ type: 'byte' }) @IsOptional() base64?: string;
  @ApiField({ type: 'byte' }) @IsOptional() bytes?: Buffer;
  @ApiField({ type: 'binary' }) @IsOptional() binary?: Buffer;
  @ApiField({ type: 'json' }) @IsOptional() meta?: object;
  @ApiField({ type: 'date' }) @IsOptional() days?: string[];
}

class Author {
  @ApiField({ id: true }) id!: number;
}
class Edition {
  @ApiField() label!: string;
  @ApiField({ readOnly: true }) sold!: number;
  @ApiField({ modes: ['create', 'view'] }) isbn!: string;
}
class Book {
  @ApiField({ id: true }) id!: number;
  @ApiField() title!: string;
  @ApiField({ nullable: true }) @IsOptional() price?: number | null;
  @ApiField() status: string = 'draft';
  @ApiField({ readOnly: true }) rating!: number;
  @ApiField({ hidden: true }) tenant!: string;
  @ApiField({ writeOnly: true }) @IsOptional() secret?: string;
  @ApiField() @Type(() => Edition) @IsOptional() editions?: Edition[];
  @ApiRelation(() => Author) author?: Author;
}
class BookChanges extends PartialType(Book) {}

class Signature {
  @IsString() name!: string;
}
class Comment {
  @ApiField({ escapeHtml: true }) @MaxLength(3) text!: string;
  @ApiField() source!: string;
  @ApiField() @IsEnum(Team) team!: Team;
  @ApiField() @Type(() => Signature) signatures!: Signature[];
}

@Controller('escaped')
@Validation({ escapeHtml: true })
class EscapedController {
  @Post() typed(@Body() comment: Comment, @Query('q') q: string) {
    return { comment, q };
  }
  @Post('untyped') untyped(@Body() body: unknown) {
    return body;
  }
}

describe.each(platforms)('what @ApiField declares, on %s', (platform) => {
  const values = echo('values', Values);
  const controllers = [
    values,
    echo('books', Book),
    echo('changes', BookChanges),
    echo('comments', Comment),
    EscapedController,
  ];
  const server = useServer(platform, { controllers, options: { timezone: 'Europe/Paris' } });

  it.each([
    ['big', '9007199254740993', '9007199254740993'],
    ['native', '9007199254740993', 9007199254740993n],
    ['price', '12345678901234567.10', '12345678901234567.10'],
    ['price', 1.5, '1.5'],
    ['ratio', 0.25, 0.25],
    ['day', '2024-02-29', '2024-02-29'],
    ['at', '2026-01-31T12:00:00', '2026-01-31T11:00:00.000Z'],
    ['at', '2026-01-31T12:00:00.000123Z', '2026-01-31T12:00:00.000123Z'],
    ['at', '9999-12-31T23:59:59.999Z', '9999-12-31T23:59:59.999Z'],
    ['at', '0001-01-01T00:00:00Z', '0001-01-01T00:00:00.000Z'],
    ['when', '2026-01-31T12:00:00+02:00', new Date('2026-01-31T10:00:00Z')],
    ['uuid', 'AAAAAAAA-0000-4000-8000-000000000000', 'aaaaaaaa-0000-4000-8000-000000000000'],
    ['team', 'R&D', 'R&D'],
    ['base64', '/wA=', '/wA='],
    ['bytes', '/wA=', Buffer.from([255, 0])],
    ['binary', 'ÿ\0', Buffer.from([255, 0])],
    ['meta', { a: [1, null] }, { a: [1, null] }],
    ['days', ['2024-02-29'], ['2024-02-29']],
  ])('types %s %j, from JSON and from a query', async (name, sent, typed) => {
    await server.send('POST', '/values', { [name]: sent });
    expect({ ...values.received }).toEqual({ [name]: typed });
    values.received = undefined;
    await server.get(`/values?${name}=${encodeURIComponent(name === 'meta' ? JSON.stringify(sent) : String(sent))}`);
    expect({ ...values.received }).toEqual({ [name]: typed });
  });

  it.each([
    [{ big: 2 ** 60 }, 'big invalid_type'],
    [{ price: '1.005' }, 'price out_of_range'],
    [{ price: '-1' }, 'price min'],
    [{ price: '1,5' }, 'price invalid_type'],
    [{ ratio: '1' }, 'ratio invalid_type'],
    [{ day: '2023-02-29' }, 'day invalid_type'],
    [{ at: '9999-12-31T23:00:00-05:00' }, 'at out_of_range'],
    [{ when: '0001-01-01' }, 'when out_of_range'],
    [{ when: 0 }, 'when invalid_type'],
    [{ when: {} }, 'when invalid_type'],
    [{ uuid: 'x' }, 'uuid invalid_type'],
    [{ team: 'SALES' }, 'team invalid_value'],
    [{ bytes: '*' }, 'bytes invalid_type'],
    [{ binary: '€' }, 'binary invalid_type'],
    [{ meta: { a: ['\0'] } }, 'meta invalid_encoding'],
    [{ days: ['2024-02-29', null] }, 'days.1 invalid_type'],
    [{ days: '2024-02-29' }, 'days invalid_type'],
  ])('refuses %j', async (body, fault) => {
    expect(faults(await server.send('POST', '/values', body))).toEqual([fault]);
  });

  const editions = [{ label: 'First', sold: 9, isbn: '1' }];
  const book = { id: 1, title: 'Red', rating: 'x', tenant: 'other', secret: 's', author: { id: 1 }, editions };

  it('drops read-only and hidden fields and relations on create, at every depth', async () => {
    expect((await server.send('POST', '/books', book)).body).toEqual({
      id: 1,
      title: 'Red',
      status: 'draft',
      secret: 's',
      editions: [{ label: 'First', isbn: '1' }],
    });
  });

  it('drops the id and create-only fields on replace, and requires the rest', async () => {
    expect((await server.send('PUT', '/books', book)).body).toEqual({
      title: 'Red',
      status: 'draft',
      secret: 's',
      editions: [{ label: 'First' }],
    });
    expect(faults(await server.send('PUT', '/books', {}))).toEqual(['title required']);
  });

  it('on update requires nothing, applies no default, and takes null only where it is nullable', async () => {
    expect((await server.send('PATCH', '/books', { id: 2 })).body).toEqual({});
    expect((await server.send('PATCH', '/books', { price: null })).body).toEqual({ price: null });
    expect(faults(await server.send('PATCH', '/books', { title: null }))).toEqual(['title not_nullable']);
    expect(faults(await server.send('PATCH', '/books', { editions: [{}] }))).toEqual(['editions.0.label required']);
  });

  it('holds through PartialType', async () => {
    expect((await server.send('PUT', '/changes', { rating: 5, tenant: 'other' })).body).toEqual({ status: 'draft' });
    expect(faults(await server.send('PUT', '/changes', { title: 5 }))).toEqual(['title invalid_type']);
  });

  it('lets a query name a read-only field, but no hidden one', async () => {
    expect((await server.get('/books?id=1&title=a&rating=2&tenant=x')).body).toEqual({
      id: 1,
      title: 'a',
      rating: 2,
      status: 'draft',
    });
  });

  const comment = { text: '<&>', source: '"\'', team: 'R&D', signatures: [{ name: '<i>' }] };

  it('escapes a field after it has been validated', async () => {
    expect((await server.send('POST', '/comments', comment)).body).toEqual({ ...comment, text: '&lt;&amp;&gt;' });
  });

  it("escapes a route's strings once, but not its enums", async () => {
    expect((await server.send('POST', '/escaped?q=%3C', comment)).body).toEqual({
      comment: { text: '&lt;&amp;&gt;', source: '&quot;&#39;', team: 'R&D', signatures: [{ name: '&lt;i&gt;' }] },
      q: '&lt;',
    });
    expect((await server.send('POST', '/escaped/untyped', { a: ['<', 1] })).body).toEqual({ a: ['&lt;', 1] });
    expect(faults(await server.send('POST', '/escaped/untyped', '['.repeat(9000) + ']'.repeat(9000)))).toEqual([
      'body limit_exceeded',
    ]);
  });
});
