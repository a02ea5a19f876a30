import { CacheInterceptor } from '@nestjs/cache-manager';
import { Body, Controller, createParamDecorator, Get, Post, UseInterceptors } from '@nestjs/common';
import { Exclude, Transform } from 'class-transformer';
import { IsString } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  Authorize,
  fromArray,
  List,
  Public,
  RateLimit,
  Resource,
  ResourceController,
  Returns,
  RowScope,
  type ListQuery,
} from 'nestjs-apivalk';

class AnimalDto {
  @ApiField({ type: 'integer', readOnly: true }) id!: number;
  @ApiFilter() name!: string;
}

@Public()
@Resource(AnimalDto)
export class AnimalsController extends ResourceController<AnimalDto> {
  constructor() {
    super(fromArray([]));
  }
}

@RowScope(({ identity }) => ({ owner: identity?.id }))
class NoteDto {
  @ApiField({ type: 'integer', readOnly: true }) id!: number;
  @ApiField({ hidden: true }) owner!: string;
  @ApiField() @IsString() @Transform(({ value }) => (typeof value === 'string' ? value.trim() : value)) text!: string;
  @ApiField({ optional: true }) @Exclude() draft?: string;
}

const notes = fromArray([
  { id: 1, owner: 'ann', text: 'Hers', draft: 'x' },
  { id: 2, owner: 'bo', text: 'His', draft: 'x' },
]);

// eslint-disable-next-line no-useless-assignment -- the rule does not see its use as a parameter's decorator
const Handler = createParamDecorator((_data, context) => context.getHandler());

@Controller('notes')
export class NotesController {
  @Get() @Authorize() list(@List(NoteDto) query: ListQuery<NoteDto>) {
    return notes.list(query);
  }

  @Get('cached') @UseInterceptors(CacheInterceptor) cached(@List(NoteDto) query: ListQuery<NoteDto>) {
    return notes.list(query);
  }

  @Post() @Returns(NoteDto, { status: 202 }) create(@Body() note: NoteDto) {
    return { ...note, id: 3, owner: 'ann', draft: 'x' };
  }

  /** Tells whether a tracer is at work, without which the check would prove nothing. */
  @Get('wrapped') @RateLimit({ limit: 1, ttl: 600_000 }) wrapped(@Handler() handler: unknown) {
    return { wrapped: handler !== NotesController.prototype.wrapped };
  }
}
