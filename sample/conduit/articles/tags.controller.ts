import { Controller, Get } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { ApiField, ListQuery, Public, Returns, type Source } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { Tag } from '../entities';
import { TagDto } from './article.dto';

class TagNamesDto {
  @ApiField({ type: ['string'] }) tags!: string[];
}

@Public()
@Controller('tags')
export class TagsController {
  private readonly tags: Source;

  constructor(@InjectRepository(Tag) tags: Repository<Tag>) {
    this.tags = fromTypeOrm(tags);
  }

  @Get()
  @Returns(TagNamesDto)
  async list() {
    const { data } = await this.tags.list(ListQuery.for(TagDto, { defaultLimit: 1000, count: 'none' }));
    return { tags: data.map(({ name }) => name) };
  }
}
