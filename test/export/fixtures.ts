import { IsInt, IsOptional } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  fromArray,
  Resource,
  ResourceController,
  Searchable,
  Sortable,
  type ListQuery,
  type Related,
  type ResourceContext,
  type ResourceOptions,
} from 'nestjs-apivalk';
import { setTimeout } from 'node:timers/promises';
import type { Server } from '../support/serve';

export class TownDto {
  @ApiField() @IsInt() id!: number;
  @ApiField() name!: string;
}

export class NoteDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter() @Sortable() @Searchable() text!: string;
  @ApiRelation(() => TownDto) town?: Related<TownDto>;
}

export class ValueDto {
  @ApiField() @IsInt() id!: number;
  @ApiField({ type: 'json' }) @IsOptional() value?: unknown;
}

export const notes = (count: number): any[] =>
  Array.from({ length: count }, (_, at) => ({ id: at + 1, text: `note ${at + 1}`, town: null }));

type List = (query: ListQuery<any>, inherited: (query: ListQuery<any>) => any, context: ResourceContext) => any;

/** A resource at `/notes` whose `list` is overridden, with an export in batches of two. */
export function overriding(rows: object[], list: List, options: ResourceOptions<any> = {}, dto: any = NoteDto) {
  @Resource(dto, { path: 'notes', operations: ['list', 'view'], export: { batchSize: 2 }, ...options })
  class NotesController extends ResourceController<any> {
    constructor() {
      super(fromArray(rows));
    }

    override list(query: ListQuery<any>, context: ResourceContext<any>) {
      return list(query, (changed) => super.list(changed, context), context);
    }
  }
  return NotesController;
}

export const asItIs: List = (query, inherited) => inherited(query);

/** The lines of a file. Unlike `get`, it does not parse the body as JSON. */
export async function download({ origin }: Server, path: string, headers?: Record<string, string>) {
  const response = await fetch(origin + path, { headers });
  const text = await response.text();
  if (!response.ok) throw new Error(`${response.status} ${text}`);
  return text.split(path.includes('ndjson') ? '\n' : '\r\n').slice(0, -1);
}

export const parsed = (lines: string[]) => lines.map((line) => JSON.parse(line));

/** Collects the errors that the module reports. */
export function reporting() {
  const reported: Error[] = [];
  return { reported, options: { errors: { report: (error: any) => void reported.push(error) } } };
}

export async function until(condition: () => unknown) {
  while (!condition()) await setTimeout(2);
}
