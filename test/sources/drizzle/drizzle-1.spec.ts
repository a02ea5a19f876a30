import { describeDrizzle } from './suites/all';
import { isInstalled, loadDrizzle } from './versions';

if (isInstalled) describeDrizzle(loadDrizzle('1.0'));
else it.skip('Drizzle 1 needs test/sources/drizzle/install', () => {});
