import { Body, Post, UnauthorizedException } from '@nestjs/common';
import { minutes } from '@nestjs/throttler';
import { InjectRepository } from '@nestjs/typeorm';
import { Public, RateLimit, Resource, ResourceController, Returns, type ResourceContext } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { hashPassword, isPassword, withToken } from '../credentials';
import { User } from '../entities';
import { LoginDto, SignedInDto, UserDto } from './user.dto';

const envelope = { one: 'user', body: 'user' };

async function hashed(user: Partial<UserDto>): Promise<Partial<UserDto>> {
  return user.password ? { ...user, passwordHash: await hashPassword(user.password) } : user;
}

@Public()
@RateLimit({ limit: 60, ttl: minutes(1) })
@Resource(UserDto, { operations: ['create'], envelope })
export class UsersController extends ResourceController<UserDto> {
  constructor(@InjectRepository(User) private readonly users: Repository<User>) {
    super(fromTypeOrm(users));
  }

  override async create(user: Partial<UserDto>, context: ResourceContext<UserDto>) {
    return withToken(await super.create(await hashed(user), context));
  }

  @Post('login')
  @Returns(SignedInDto, { status: 200 })
  async login(@Body('user') { email, password }: LoginDto) {
    const user = await this.users.findOneBy({ email });
    if (!user || !(await isPassword(password, user.passwordHash)))
      throw new UnauthorizedException('Wrong e-mail or password');
    return { user: await withToken(user) };
  }
}

@Resource(UserDto, { path: 'user', id: ({ identity }) => identity?.id, envelope, update: { method: 'PUT' } })
export class CurrentUserController extends ResourceController<UserDto> {
  constructor(@InjectRepository(User) users: Repository<User>) {
    super(fromTypeOrm(users));
  }

  override async view(id: number, context: ResourceContext<UserDto>) {
    return withToken(await super.view(id, context));
  }

  override async update(id: number, changes: Partial<UserDto>, context: ResourceContext<UserDto>) {
    return withToken(await super.update(id, await hashed(changes), context));
  }
}
