// Tells whatever supervises kettled that the control loop is turning: only completed ticks feed it.
import { spawn } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import type { Feature, Service } from '../engine/service.js';

const FEED_EVERY_MS = 2000;
// Node cannot write to systemd's datagram socket, and forking from the control loop would stall it on a small Pi.
const RELAY = 'while read -r message; do systemd-notify "$message"; done';

function systemdNotifier({ log }: Service): (message: string) => void {
  const relay = spawn('sh', ['-c', RELAY], { stdio: ['pipe', 'ignore', 'inherit'] });
  relay.on('error', (error) => log.error({ err: error }, 'Cannot reach systemd.'));
  relay.stdin.on('error', () => undefined);
  relay.unref();
  return (message) => void relay.stdin.write(`${message}\n`);
}

export function livenessFeature(service: Service): Feature {
  return {
    start() {
      const { NOTIFY_SOCKET: socket, KETTLED_HEARTBEAT: file } = process.env;
      if (!socket && !file) return;
      const notify = socket ? systemdNotifier(service) : null;
      let fedAtMs = -Infinity;
      notify?.('READY=1');
      service.events.on('tick', () => {
        if (performance.now() - fedAtMs < FEED_EVERY_MS) return;
        fedAtMs = performance.now();
        notify?.('WATCHDOG=1');
        if (file)
          writeFile(file, 'alive\n').catch((error: unknown) =>
            service.log.warn({ err: error }, `Cannot write ${file}.`),
          );
      });
    },
  };
}
