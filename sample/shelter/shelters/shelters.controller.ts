import { InjectRepository } from '@nestjs/typeorm';
import { Resource, ResourceController } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { Shelter } from '../database/entities';
import { ShelterDto } from './shelter.dto';

@Resource(ShelterDto, { operations: ['list', 'view'] })
export class SheltersController extends ResourceController<ShelterDto> {
  constructor(@InjectRepository(Shelter) shelters: Repository<Shelter>) {
    super(fromTypeOrm(shelters));
  }
}
