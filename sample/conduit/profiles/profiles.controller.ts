import { InjectRepository } from '@nestjs/typeorm';
import { Action, Resource, ResourceController, type ResourceContext } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { User } from '../entities';
import { caller, ProfileDto } from './profile.dto';

@Resource(ProfileDto, { operations: ['view'], view: { public: true }, envelope: { one: 'profile' } })
export class ProfilesController extends ResourceController<ProfileDto, string> {
  constructor(@InjectRepository(User) users: Repository<User>) {
    super(fromTypeOrm(users));
  }

  @Action('follow')
  follow(username: string, context: ResourceContext<ProfileDto>) {
    return context.source.link(context.query, username, 'followers', [caller(context)]);
  }

  @Action('follow', { method: 'DELETE' })
  unfollow(username: string, context: ResourceContext<ProfileDto>) {
    return context.source.unlink(context.query, username, 'followers', [caller(context)]);
  }
}
