import { describeDrizzle } from './suites/all';
import { loadDrizzle } from './versions';

describeDrizzle(loadDrizzle('0.45'));
