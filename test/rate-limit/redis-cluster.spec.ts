import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Cluster, Redis } from 'ioredis';
import { RateLimit } from 'nestjs-apivalk';
import { redisRateLimitStorage } from 'nestjs-apivalk/redis';
import { controllerWith, times, until, useApps } from '../auth/fixtures';

const host = '127.0.0.1';
const version = /v=(\d+)/.exec(spawnSync('redis-server', ['--version'], { encoding: 'utf8' }).stdout ?? '')?.[1];
const available = Number(version) >= 7;
if (process.env.CI && !available) throw new Error('CI needs redis-server 7 or later');

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, host));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

(available ? describe : describe.skip)('redisRateLimitStorage on a cluster of two nodes', () => {
  const start = useApps();
  const processes: ChildProcess[] = [];
  const nodes: Redis[] = [];
  let directory: string;
  let cluster: Cluster | undefined;

  beforeAll(async () => {
    directory = mkdtempSync(join(tmpdir(), 'apivalk-cluster-'));
    const ports = await freePorts(4);
    for (const index of [0, 1]) {
      const [port, bus] = [ports[index]!, ports[index + 2]!];
      const settings = `--bind ${host} --port ${port} --cluster-enabled yes --cluster-port ${bus} --cluster-config-file ${index}.conf`;
      processes.push(
        spawn('redis-server', [...settings.split(' '), '--save', ''], { cwd: directory, stdio: 'ignore' }),
      );
      const node = new Redis(port, host, { maxRetriesPerRequest: null }).on('error', () => {});
      nodes.push(node);
      await node.call('CLUSTER', 'ADDSLOTSRANGE', index * 8192, index * 8192 + 8191);
    }
    await nodes[0]!.call('CLUSTER', 'MEET', host, ports[1]!, ports[3]!);
    for (const node of nodes) await until(async () => (await node.cluster('INFO')).includes('cluster_state:ok'));
    cluster = new Cluster([{ host, port: ports[0]! }]);
    await cluster.ping();
  });

  afterAll(async () => {
    for (const client of [cluster, ...nodes]) client?.disconnect();
    await Promise.all(processes.map((child) => child.kill() && once(child, 'exit')));
    rmSync(directory, { recursive: true });
  });

  it('counts stacked limits whose keys lie on different nodes', async () => {
    const by = ({ request }: any) => request.query.client;
    const limits = [RateLimit({ limit: 2, ttl: 60_000, by }), RateLimit({ limit: 9, ttl: 120_000, by })];
    const storage = redisRateLimitStorage(cluster!);
    const rateLimit = { storage, onStorageFailure: 'deny', storageTimeout: 30_000 } as const;
    const app = await start({ options: { rateLimit }, controllers: [controllerWith(limits)] });

    const statuses = await times(50, (index) => app.status(`/?client=${index % 10}`));
    expect([200, 429].map((expected) => statuses.filter((status) => status === expected).length)).toEqual([20, 30]);
    for (const node of nodes) expect(await node.dbsize()).toBeGreaterThan(0);
  });
});
