import { Socket } from 'node:net';

/**
 * Leaves every outgoing socket of this process unconnected, since a module may open a pool as it is imported. They
 * hang rather than fail: a client that nobody waits for then does no harm. The result tells whether there were any.
 */
export function forbidConnections(): () => boolean {
  let attempted = false;
  Socket.prototype.connect = function (this: Socket) {
    attempted = true;
    return Object.assign(this, { connecting: true });
  };
  return () => attempted;
}
