import { eachOrSkip } from '../../../support/databases';
import { drivers, useDriver } from '../drivers';
import type { Drizzle } from '../versions';
import { describeColumns } from './columns';
import { describeConnections, describePools } from './connections';
import { describeDeclarations } from './declarations';
import { describeDefaults } from './defaults';
import { describeRelations } from './relations';
import { describeTransactions } from './transactions';

export function describeDrizzle(drizzle: Drizzle): void {
  describe.each(drivers)(`Drizzle ${drizzle.version} on %s`, (name, engine) => {
    const driver = useDriver(drizzle, name, engine);
    describeColumns(driver);
    describeDefaults(driver);
    describeRelations(driver);
    describeTransactions(driver);
    describeDeclarations(driver);
  });

  eachOrSkip(drivers.filter(([, engine]) => engine !== 'sqlite'))(
    `the connections of Drizzle ${drizzle.version} on %s`,
    (name, engine) => {
      const driver = useDriver(drizzle, name, engine);
      describeConnections(driver);
      describePools(driver);
    },
  );
}
