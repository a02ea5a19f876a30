import { entitiesIn, type Entity } from '../entity/find-entity';
import type { App } from '../workspace/app';

/** A starting point whose column types exist on every database. */
export function createEntity(app: App, path: string, wanted: string): Entity {
  const taken = ['Column', 'Date', 'Entity', 'Module', 'Object', 'Repository', 'Resource', 'String'];
  const name = taken.includes(wanted) ? `${wanted}Entity` : wanted;
  app.create(
    path,
    { Column: 'typeorm', CreateDateColumn: 'typeorm', Entity: 'typeorm', PrimaryGeneratedColumn: 'typeorm' },
    `@Entity()
export class ${name} {
  @PrimaryGeneratedColumn()
  id!: number;

  @Column({ type: 'varchar', length: 100 })
  name!: string;

  @Column({ type: 'text', nullable: true })
  description!: string | null;

  @CreateDateColumn()
  createdAt!: Date;
}
`,
  );
  return entitiesIn(app.source(path)!)[0]!;
}
