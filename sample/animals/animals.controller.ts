import { Controller, Get } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { List, type ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { Animal } from '../database/entities';
import { AnimalDto } from './animal.dto';

@Controller('animals')
export class AnimalsController {
  constructor(@InjectRepository(Animal) private readonly animals: Repository<Animal>) {}

  @Get()
  list(@List(AnimalDto) query: ListQuery<AnimalDto>) {
    return fromTypeOrm(this.animals).list(query);
  }
}
