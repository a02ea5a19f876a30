import { InjectRepository } from '@nestjs/typeorm';
import { Resource, ResourceController } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { Visit } from '../database/entities';
import { VisitDto } from './visit.dto';

/** The path's `animal_id` limits every operation to that animal's visits. */
@Resource(VisitDto, {
  path: 'animals/:animal_id/visits',
  operations: ['list', 'view', 'create'],
  create: { authorize: { scopes: ['animals:write'] } },
})
export class VisitsController extends ResourceController<VisitDto> {
  constructor(@InjectRepository(Visit) visits: Repository<Visit>) {
    super(fromTypeOrm(visits));
  }
}
