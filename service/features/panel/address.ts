import { networkInterfaces } from 'node:os';
import type { Config } from '../../config/schema.js';
import { fits } from './layout.js';

const EVERY_INTERFACE = ['0.0.0.0', '::'];
/** Bridges of containers and virtual machines, which nobody outside can reach. */
const INTERNAL = /^(docker|br-|veth|virbr|podman|cni)/;

function machineAddress(): string | undefined {
  try {
    return Object.entries(networkInterfaces())
      .flatMap(([name, addresses = []]) => (INTERNAL.test(name) ? [] : addresses))
      .find(({ family, internal }) => family === 'IPv4' && !internal)?.address;
  } catch {
    // A sandbox may forbid the question.
    return undefined;
  }
}

/** Where the embedded broker listens or, with an outside one, where this machine is. */
export function addressOf({ mqtt, simulate }: Config): string | null {
  if (!mqtt || mqtt.url) return machineAddress() ?? null;
  const bound = mqtt.host ?? (simulate ? '127.0.0.1' : undefined);
  const host = bound === undefined || EVERY_INTERFACE.includes(bound) ? machineAddress() : bound;
  if (host === undefined) return null;
  return mqtt.port && fits(`${host}:${mqtt.port}`) ? `${host}:${mqtt.port}` : host;
}
