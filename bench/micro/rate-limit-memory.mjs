// The memory storage's size and its cost for a hit.
import { createRequire } from 'node:module';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

const require = createRequire(import.meta.url);
require('reflect-metadata');
const { counterKey } = require('../node_modules/nestjs-apivalk/dist/rate-limit/counter-key.js');
const { MemoryStorage } = require('../node_modules/nestjs-apivalk/dist/rate-limit/memory-storage.js');

const { gc } = globalThis;
if (!gc) throw new Error('Run node with --expose-gc');

const KEYS = 200_000;
const HOUR = 3_600_000;
const counter = { id: 'route:AnimalsController.list:ip:3600000:1', by: 'ip' };
const keyOf = (client) => counterKey(counter, `10.${client >> 16}.${(client >> 8) & 255}.${client & 255}`);

function mebibytes() {
  gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

async function size(label, clients, ttl, wait = 0) {
  const storage = new MemoryStorage(KEYS);
  const before = mebibytes();
  for (let client = 0; client < clients; client++) await storage.increment(keyOf(client), ttl, 5);
  await sleep(wait);
  console.log(`${label}: ${(mebibytes() - before).toFixed(1)} MiB, ${storage.size} keys`);
  storage.clear();
}

/** The mean nanoseconds of one hit for each key. */
async function time(storage, keys) {
  const start = process.hrtime.bigint();
  for (const key of keys) await storage.increment(key, HOUR, Infinity);
  return Number(process.hrtime.bigint() - start) / keys.length;
}

const median = (samples) => Math.round(samples.sort((a, b) => a - b)[samples.length >> 1]);

/** Times 100 hits on a key that has had each number of earlier hits. The cases take turns, so that noise hits both. */
async function costAfter(counts) {
  const storage = new MemoryStorage(KEYS);
  const samples = counts.map(() => []);
  for (let round = 0; round < 201; round++) {
    for (const [index, count] of counts.entries()) {
      const key = keyOf(round * counts.length + index);
      await time(storage, Array(count).fill(key));
      samples[index].push(await time(storage, Array(100).fill(key)));
    }
  }
  counts.forEach((count, index) => console.log(`A hit after ${count} hits on its key: ${median(samples[index])} ns`));
  storage.clear();
}

async function costWhenFull() {
  const storage = new MemoryStorage(KEYS);
  const samples = [];
  for (let round = 0; round < 6; round++) {
    const keys = Array.from({ length: KEYS }, (_, index) => keyOf(round * KEYS + index));
    samples.push(await time(storage, keys));
  }
  console.log(`A new client's hit on a full storage: ${median(samples.slice(1))} ns`);
  storage.clear();
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
await size('200,000 clients', KEYS, HOUR);
await size('1,000,000 clients', 5 * KEYS, HOUR);
await size('200,000 clients, after their window', KEYS, 3000, 4500);
await costAfter([100, 50_000]);
await costWhenFull();
