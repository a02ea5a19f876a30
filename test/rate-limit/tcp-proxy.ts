import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** Stands in front of a server, so that a test can take it away from one client. */
export async function tcpProxy(target: URL) {
  const sockets = new Set<Socket>();
  let held = false;

  const server = createServer((client) => {
    const upstream = connect(Number(target.port || 6379), target.hostname);
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(from);
      from.on('data', (data) => to.write(data)).on('error', () => to.destroy());
      from.on('close', () => sockets.delete(from) && to.destroy());
      if (held) from.pause();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;

  function hold(value: boolean) {
    held = value;
    sockets.forEach((socket) => (held ? socket.pause() : socket.resume()));
  }

  return {
    url: Object.assign(new URL(target), { host: `127.0.0.1:${port}` }).href,
    hang: () => hold(true),
    resume: () => hold(false),
    /** New connections work, while the hung ones stay hung, as after a failover. */
    replace: () => void (held = false),
    start: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    stop: () => new Promise((resolve) => (server.close(resolve), sockets.forEach((socket) => socket.destroy()))),
  };
}
