import type { Layer } from './layer';

export const drizzleLayers: Layer[] = [];
