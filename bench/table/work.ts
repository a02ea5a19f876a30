import type { DataSource } from 'typeorm';
import type { Contender, Sample } from '../contender';

export const contenderTitles = {
  ours: 'nestjs-apivalk',
  prepared: 'With `prepare`',
  paginate: 'nestjs-paginate',
  kavo: 'Kavo',
  typeorm: 'TypeORM',
  prisma: 'Prisma',
  'pg-cursor': '`pg` cursor',
  builder: 'QueryBuilder',
  floor: 'Raw `pg`',
};

export type ContenderName = keyof typeof contenderTitles;

/** How many requests a contender gets in one round, unless they are large. */
export const TURN = 200;

/** A running contender, and the benchmark's own connection to its database. */
export interface Entrant {
  readonly name: ContenderName;
  readonly server: Contender;
  readonly database: DataSource;
}

/** One row of the table. */
export interface Work {
  readonly title: string;
  /** Whom ours is compared with, each with its description. Of several, the cheapest counts. */
  readonly rivals: Partial<Record<ContenderName, string>>;
  /** Those that run only when they are named. */
  readonly onRequest?: readonly ContenderName[];
  /** How many requests a turn has. */
  readonly requests: number;
  /** One request takes seconds and warms itself up, so there are few rounds. */
  readonly isLong?: boolean;
  /** Restores the tables that it writes. */
  reset?(database: DataSource): Promise<void>;
  /** Sends fixed requests, and gives what must be equal for all contenders. */
  results(entrant: Entrant): Promise<unknown>;
  /** Sends one turn's requests, and checks that their writes are stored. */
  turn(entrant: Entrant): Promise<Pick<Sample, 'cpu' | 'perSecond'>>;
}

/** Works that share their servers, so that each contender's compiler sees the same mix of requests. */
export interface Group {
  readonly works: Readonly<Record<string, Work>>;
  /** Each contender's module. `prepared` has that of `ours`. */
  readonly apps: Partial<Record<ContenderName, string>>;
  readonly nodeFlags?: readonly string[];
  setUp?(database: DataSource): Promise<void> | void;
}

let lastSerial = 0;

/**
 * Numbers that no request has been made from yet. If contenders got the same requests, the first would fill the
 * database's buffers for the others.
 */
export function newSerials(count: number): number[] {
  return Array.from({ length: count }, () => ++lastSerial);
}

/** The numbers of the requests whose results are compared. */
export function fixedSerials(count: number): number[] {
  return Array.from({ length: count }, (_, at) => at + 1);
}
