import { Controller, Get, Header, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { InjectRepository } from '@nestjs/typeorm';
import type { ServerResponse } from 'node:http';
import { filterForm, List, Paginate, type ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { AnimalDto } from '../animals/animal.dto';
import { Animal, Shelter } from '../database/entities';
import { animalsPage } from './animals-page';

@Controller()
@ApiExcludeController()
export class AdminController {
  constructor(
    @InjectRepository(Animal) private readonly animals: Repository<Animal>,
    @InjectRepository(Shelter) private readonly shelters: Repository<Shelter>,
  ) {}

  @Get()
  @Header('Content-Security-Policy', "default-src 'none'; style-src 'unsafe-inline'")
  // The table needs whole rows, and its visitors are guests.
  @Paginate({ pageSizes: [10, 25, 100], parameters: { fields: false, include: false, scope: false, facets: false } })
  async show(
    @List(AnimalDto, { lenient: true }) query: ListQuery<AnimalDto>,
    @Res({ passthrough: true }) response: ServerResponse,
  ) {
    const animals = fromTypeOrm(this.animals);
    const [page, totals, byStatus, shelters] = await Promise.all([
      animals.list(query.include('shelter').withFacets('species', 'status', 'shelter_id', 'vaccinated')),
      animals.aggregate(query, { sum: ['fee'], avg: ['fee'] }),
      animals.aggregate(query, { groupBy: ['status'] }),
      this.shelters.find({ order: { name: 'ASC' } }),
    ]);

    const form = filterForm(query, {
      fields: ['search', 'species', 'status', 'shelter_id', 'vaccinated', 'born_on', 'fee'],
      checkboxes: ['species', 'status', 'vaccinated'],
      counts: page.facets,
      sort: ['name', 'species', 'shelter.name', 'born_on', 'status', 'fee'],
      labels: {
        search: 'Name or breed',
        shelter_id: 'Shelter',
        'shelter.name': 'Shelter',
        born_on: 'Born',
        'order_by=': 'Latest arrivals',
      },
      choices: { shelter_id: shelters.map(({ id, name }) => ({ value: id, label: name })) },
    });

    response.statusCode = form.status;
    return animalsPage({ form, page, totals, byStatus }).text;
  }
}
