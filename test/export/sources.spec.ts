import { IsInt } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, Searchable, Sortable, type Related } from 'nestjs-apivalk';
import { resource, useApps } from '../resource/fixtures';
import { PetDto, ShelterDto } from '../sources/conformance/shelter/dtos';
import { as, useShelter, writableSources } from '../sources/conformance/shelter/sources';
import { download, parsed } from './fixtures';

class ListedPetDto {
  @ApiField({ id: true }) @IsInt() id!: number;
  @ApiFilter() @Searchable() name!: string;
  @ApiField({ type: 'decimal', scale: 2, nullable: true }) @ApiFilter() @Sortable() price!: string | null;
  @ApiField({ from: 'fedAt', nullable: true }) @Sortable() fed_at!: Date;
  @ApiField({ type: 'boolean', nullable: true }) tame!: boolean | null;
  @ApiRelation(() => ShelterDto) shelter?: Related<ShelterDto>;
}

const start = useApps('express');

describe.each(writableSources)('an export from %s (%s)', (kind, engine) => {
  const { source } = useShelter(kind, engine);

  async function startPets(count: number) {
    for (let at = 0; at < count; at++) {
      const price = at % 4 === 1 ? null : `-${at % 3}.50`;
      const fed_at = at % 5 === 1 ? null : new Date(Date.UTC(2026, 0, 1 + (at % 2)));
      const name = at % 2 ? `=Zoë ${at}` : `Leo ${at}`;
      await source().create(as(PetDto), { name, price, fed_at, tame: at === 0, shelter_id: at % 2 ? null : 3 });
    }
    return start(resource(ListedPetDto, source(), { path: 'pets', operations: ['list'], export: { batchSize: 2 } }));
  }

  it('has the rows of the list, across ties and NULLs in the order', async () => {
    const server = await startPets(13);
    for (const search of [
      'order_by=price',
      'order_by=-price,fed_at&include=shelter',
      'order_by=-fed_at&fields=name,shelter.region',
      'search=leo&price[lt]=-1',
    ]) {
      const { data } = (await server.get(`/pets?${search}`)).body;
      expect(data.length).toBeGreaterThan(2);
      expect(parsed(await download(server, `/pets/export?format=ndjson&${search}`))).toEqual(data);
    }
  });

  it('writes the same cells', async () => {
    expect(await download(await startPets(2), '/pets/export?fields=name,price,fed_at,tame,shelter.region')).toEqual([
      'name,price,fed_at,tame,shelter.region',
      'Leo 0,-0.50,2026-01-01T00:00:00.000Z,true,south',
      "'=Zoë 1,,,false,",
    ]);
  });
});
