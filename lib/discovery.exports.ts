export { discoverControllers } from './discovery/discover-controllers';
