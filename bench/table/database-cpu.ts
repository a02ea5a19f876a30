import { readFileSync } from 'node:fs';
import type { Entrant } from './work';

/** The microseconds that each of a server's PostgreSQL backends has run, from Linux's scheduler. */
async function backendTimes({ name, server, database }: Entrant): Promise<Map<number, number>> {
  const backends = await database.query<{ pid: number }[]>(
    'SELECT pid FROM pg_stat_activity WHERE application_name = $1',
    [server.name],
  );
  if (backends.length === 0) throw new Error(`${name} has no connection that is named ${server.name}`);
  return new Map(backends.map(({ pid }) => [pid, timeOf(pid)]));
}

function timeOf(pid: number): number {
  try {
    return parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8')) / 1000;
  } catch (cause) {
    throw new Error("The database's CPU time cannot be read. Run PostgreSQL on this machine, on Linux", { cause });
  }
}

/** Gives a function that tells how many microseconds the database has since run for a server. */
export async function watchDatabaseCpu(entrant: Entrant): Promise<() => Promise<number>> {
  const before = await backendTimes(entrant);
  return async () => {
    const after = await backendTimes(entrant);
    if ([...before.keys()].some((pid) => !after.has(pid)))
      throw new Error(`${entrant.name} closed a database connection, whose CPU time is lost`);
    return [...after].reduce((sum, [pid, time]) => sum + time - (before.get(pid) ?? 0), 0);
  };
}
