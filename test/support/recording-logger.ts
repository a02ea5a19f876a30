/** A TypeORM logger that keeps what it is told. */
export function recordingLogger() {
  const [statements, errors, slow]: string[][] = [[], [], []];
  return {
    errors,
    slow,
    logQuery: (sql: string) => void statements.push(sql),
    logQueryError: (_error: unknown, sql: string) => void errors.push(sql),
    logQuerySlow: (_time: number, sql: string) => void slow.push(sql),
    logSchemaBuild() {},
    logMigration() {},
    log() {},

    /** The result of some work, and the first word of each statement that it has sent. */
    async during<Result>(work: () => Promise<Result>) {
      statements.length = 0;
      const result = await work();
      return { result, verbs: statements.map((sql) => /\w+/.exec(sql)![0]) };
    },
  };
}
