import {
  Body,
  Controller,
  Injectable,
  Post,
  Scope,
  StandardSchemaValidationPipe,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { ApiPropertyOptional } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import {
  IsArray,
  IsDate,
  IsDateString,
  IsEmail,
  IsInt,
  IsNotEmpty,
  IsNumberString,
  IsObject,
  IsOptional,
  IsString,
  Min,
  useContainer,
  Validate,
  ValidateBy,
  ValidateIf,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { ApiField, Validation } from 'nestjs-apivalk';
import { z } from 'zod';
import { platforms, useServer } from '../support/serve';
import { echo, faults } from './echo';

@Injectable()
class Users {
  asked: string[] = [];
}

@Injectable()
@ValidatorConstraint({ name: 'isFree', async: true })
class IsFree {
  constructor(private readonly users: Users) {}
  async validate(name: string) {
    this.users.asked.push(name);
    if (name === 'crash!') throw new Error('The database is down');
    return name.toLowerCase() !== 'taken!';
  }
  defaultMessage() {
    return '$value is taken';
  }
}

class Signup {
  @Transform(({ value }) => `${value.trim()}!`) @IsString() @Validate(IsFree) name!: string;
  @ApiField({ optional: true }) nick?: string;
  @ApiPropertyOptional() admin?: boolean;
}

class Worded {
  @IsNotEmpty({ message: 'Tell us your address' }) @IsEmail({}, { message: 'That is no address' }) email!: string;
  @IsInt({ message: 'Whole numbers only' })
  @Min(18, { message: ({ value }) => `${value} is under $constraint1`, context: { code: 'minor' } })
  age!: number;
}

class Cat {
  @IsInt() lives!: number;
}
class Dog {
  @IsString() @Transform(({ value }) => `${value}!`) bark!: string;
}

class Unshaped {}

class Odds {
  @IsOptional() @Expose({ name: 'first_name' }) @IsString() firstName?: string;
  @IsOptional() @Exclude() @IsString() role?: string;
  @IsOptional() @Type(() => Number) @IsInt() count?: number;
  @IsOptional() @Type(() => Date) @IsDate() at?: Date;
  @IsOptional() @Transform(({ value }) => new Date(value)) @IsDate() until?: Date;
  @IsOptional() @IsDateString() since?: string;
  @ApiPropertyOptional() @IsOptional() @IsDateString() born?: string;
  @IsOptional() @IsDateString() seen?: Date;
  @IsOptional() @IsNumberString() page?: number;
  @IsOptional() @IsObject() unshaped?: Unshaped;
  @IsOptional() @Transform(({ value }) => value.split(',')) @IsInt({ each: true }) ids?: number[];
  @IsOptional() @Transform(({ value }) => value === 'sure') agreed?: boolean;
  @IsOptional() @Transform(({ value }) => value.slice(0, 1)) @ValidateNested() @Type(() => Dog) dogs?: Dog[];
  @IsOptional() @ValidateNested() @Type(() => Cat) byName?: Map<string, Cat>;
  @IsOptional() @IsArray() @IsArray({ each: true }) @ValidateNested() @Type(() => Cat) grid?: Cat[][];
  @IsOptional() @ValidateNested() @Type(() => Odds) next?: Odds;
  @IsOptional()
  @ValidateNested()
  @Type(() => Object, {
    keepDiscriminatorProperty: true,
    discriminator: {
      property: 'kind',
      subTypes: [
        { name: 'cat', value: Cat },
        { name: 'dog', value: Dog },
      ],
    },
  })
  pets?: (Cat | Dog)[];
  @ValidateIf((odds) => odds.count === 9) @ValidateNested() @Type(() => Cat) cat?: Cat;
  @IsOptional()
  @ValidateBy({ name: 'repeats', validator: { validate: (value, { object }: any) => value === object.last } })
  again?: string;
  @IsOptional() @IsString() last?: string;
}

class Account {
  @IsString({ groups: ['create', 'edit'] }) @IsOptional({ groups: ['edit'] }) name!: string;
  @IsString({ groups: ['admin'] }) role!: string;
}

@Controller()
class PipedController {
  @Post('create') @Validation({ groups: ['create'] }) create(@Body() account: Account) {
    return account;
  }
  @Post('edit') edit(@Body(new ValidationPipe({ groups: ['edit'], whitelist: true })) account: Account) {
    return account;
  }
  @Post('class') @UsePipes(ValidationPipe) byClass(@Body({ transform: (signup) => ({ signup }) }) piped: Signup) {
    return piped;
  }
  @Post('schema') @UsePipes(...(StandardSchemaValidationPipe ? [StandardSchemaValidationPipe] : [])) schema(
    @Body({ schema: z.object({ n: z.coerce.number() }) }) body: Cat,
  ) {
    return body;
  }
}

@Controller({ path: 'scoped', scope: Scope.REQUEST })
class ScopedController {
  @Post() create(@Body() cat: Cat) {
    return cat;
  }
}

const controllers = [
  echo('signup', Signup),
  echo('worded', Worded),
  echo('odds', Odds),
  PipedController,
  ScopedController,
];

function inContainer(app: any) {
  useContainer(app, { fallbackOnErrors: true });
  return app;
}

describe.each(platforms)("an app's own validation, on %s", (platform) => {
  const setup = { controllers, providers: [Users, IsFree] };

  describe('without a global pipe', () => {
    const translate = ({ code, constraints }: any, locale: string) =>
      locale === 'de' && code === 'minor' ? `Ab ${constraints[0]}` : undefined;
    const server = useServer(platform, {
      ...setup,
      options: { locales: { supported: ['en', 'de'], translate } },
      configure: inContainer,
    });
    const messages = async (body: object, headers = {}) =>
      (await server.send('POST', '/worded', body, headers)).body.errors.map(
        ({ code, message }) => `${code}: ${message}`,
      );

    it('runs an injected asynchronous validator on the transformed value', async () => {
      expect((await server.send('POST', '/signup', { name: ' a ' })).body).toEqual({ name: 'a!' });
      expect((await server.send('POST', '/signup', { name: 'Taken' })).body.errors).toEqual([
        { property: 'name', message: 'Taken! is taken', code: 'is_free' },
      ]);
      expect((await server.send('POST', '/signup', { name: 'crash' })).status).toBe(500);
    });

    it.each([
      [5, 'invalid_type'],
      [{}, 'invalid_type'],
      [null, 'not_nullable'],
    ])('blames the client when %j makes a transform throw', async (name, code) => {
      expect(faults(await server.send('POST', '/signup', { name }))).toEqual([`name ${code}`]);
    });

    it("keeps the app's messages, and gives a translation the constraints", async () => {
      expect(await messages({ age: '20' })).toEqual([
        'required: Tell us your address',
        'invalid_type: Whole numbers only',
      ]);
      expect(await messages({ email: 'x', age: 7 })).toEqual(['is_email: That is no address', 'minor: 7 is under 18']);
      expect(await messages({ email: 'a@example.com', age: 7 }, { 'accept-language': 'de' })).toEqual(['minor: Ab 18']);
    });

    it.each([
      [{ first_name: 'Ann', firstName: 'Bo', role: 'admin' }, { firstName: 'Ann' }],
      [{ count: '3' }, { count: 3 }],
      [{ born: '2026-01-31' }, { born: '2026-01-31' }],
      [
        { seen: '2026-01-31', page: '2' },
        { seen: '2026-01-31T00:00:00.000Z', page: 2 },
      ],
      [{ unshaped: { a: 1 } }, { unshaped: { a: 1 } }],
      [
        { at: 0, until: '2026-01-31' },
        { at: '1970-01-01T00:00:00.000Z', until: '2026-01-31T00:00:00.000Z' },
      ],
      [{ since: '2026-01-31T12:00+02:00' }, { since: '2026-01-31T12:00+02:00' }],
      [{ dogs: [{ bark: 'a', x: 1 }, {}] }, { dogs: [{ bark: 'a!' }] }],
      [{ grid: [[{ lives: 1, x: 1 }]] }, { grid: [[{ lives: 1 }]] }],
      [{ pets: [{ kind: 'cat', lives: 9, bark: 'a' }] }, { pets: [{ kind: 'cat', lives: 9 }] }],
      [{ cat: { x: 1 } }, { cat: {} }],
      [{ cat: [{ x: 1 }] }, {}],
      [
        { again: 'a', last: 'a' },
        { again: 'a', last: 'a' },
      ],
      [{ last: null }, { last: null }],
    ])('reads %j', async (sent, read) => {
      expect((await server.send('POST', '/odds', sent)).body).toEqual(read);
    });

    it.each([
      [{ first_name: 1 }, 'first_name invalid_type'],
      [{ until: 'never' }, 'until invalid_type'],
      [{ dogs: [{}] }, 'dogs.0.bark required'],
      [{ byName: { tom: { lives: 'x' } } }, 'byName.tom.lives invalid_type'],
      [{ grid: [[{}]] }, 'grid.0.0.lives required'],
      [{ next: { next: { count: 'x' } } }, 'next.next.count invalid_type'],
      [{ pets: [{ kind: 'dog' }] }, 'pets.0.bark required'],
      [{ pets: [{ kind: 'fox' }] }, 'pets.0 invalid_value'],
      [{ count: 9 }, 'cat required'],
      [{ again: 'a', last: 'b' }, 'again repeats'],
    ])('refuses %j', async (sent, fault) => {
      expect(faults(await server.send('POST', '/odds', sent))).toEqual([fault]);
    });

    it("gives a transform a query's text, and casts what it returns", async () => {
      expect((await server.get('/odds?ids=1,2&agreed=sure')).body).toEqual({ ids: [1, 2], agreed: true });
    });

    it('takes groups from @Validation or from a pipe, and drops the fields of other groups', async () => {
      expect(faults(await server.send('POST', '/create', {}))).toEqual(['name required']);
      expect((await server.send('POST', '/create', { name: 'a', role: 'admin' })).body).toEqual({ name: 'a' });
      expect((await server.send('POST', '/edit', { role: 'admin' })).body).toEqual({});
    });

    it("hands the valid value to the parameter's own pipe, and no other", async () => {
      expect((await server.send('POST', '/class', { name: 'a' })).body).toEqual({ signup: { name: 'a!' } });
      expect(faults(await server.send('POST', '/class', {}))).toEqual(['name required']);
    });

    // Nest 11 has no such parameters.
    (StandardSchemaValidationPipe ? it : it.skip)('leaves a { schema } parameter to its pipe', async () => {
      expect((await server.send('POST', '/schema', { n: '1' })).body).toEqual({ n: 1 });
      expect(await server.send('POST', '/schema', { n: 'x' })).toMatchObject({
        status: 400,
        body: { status: 'error' },
      });
    });

    it('validates in a request-scoped controller', async () => {
      expect(faults(await server.send('POST', '/scoped', {}))).toEqual(['lives required']);
    });
  });

  describe.each([{}, { transform: true, whitelist: true, forbidNonWhitelisted: true }])(
    'with a global ValidationPipe(%j)',
    (options) => {
      const server = useServer(platform, {
        ...setup,
        configure: (app) => inContainer(app).useGlobalPipes(new ValidationPipe(options)),
      });

      it('transforms and validates once', async () => {
        expect((await server.send('POST', '/signup', { name: 'a', nick: 'b' })).body).toEqual({
          name: 'a!',
          nick: 'b',
        });
        expect(server.app.get(Users).asked).toEqual(['a!']);
      });

      it('answers with our 422, and lets an update leave fields out', async () => {
        expect(faults(await server.send('POST', '/signup', {}))).toEqual(['name required']);
        expect((await server.send('PATCH', '/signup', {})).status).toBe(200);
      });

      it("accepts nothing that the pipe's whitelist kept out", async () => {
        expect((await server.send('POST', '/signup', { name: 'a', admin: true })).status).toBe(
          'whitelist' in options ? 422 : 201,
        );
      });

      it("follows the pipe's rule for unknown keys", async () => {
        expect((await server.send('POST', '/signup', { name: 'a', x: 1 })).status).toBe(
          'whitelist' in options ? 422 : 201,
        );
      });
    },
  );
});
