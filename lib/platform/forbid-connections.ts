import { Socket } from 'node:net';

/**
 * Keeps every outgoing socket of this process from connecting, since a module may open a pool when it is imported.
 * Sockets hang rather than fail, so a client that nobody awaits does no harm. The returned function tells whether any
 * socket tried to connect.
 */
export function forbidConnections(): () => boolean {
  let attempted = false;
  Socket.prototype.connect = function (this: Socket) {
    attempted = true;
    return Object.assign(this, { connecting: true });
  };
  return () => attempted;
}
