// How long `stop` takes, and how late a timer can be, while one other client does its worst. Linux only.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeAccount, writeAccounts } from '../../dist/broker/accounts.js';
import { ANNA, ROOT } from '../../test/broker/support.js';
import { CLI, connect, freePort, scratchFolder } from '../../test/helpers/process.js';
import { report, residentMiB, spread } from '../engine/speed/measure.js';

const [STOPS, GAP_MS] = [200, 50];
const LOADS = {
  none: 'nothing else',
  commands: 'a flood of commands',
  watcher: "a watcher's flood",
  passwords: 'wrong passwords from 200 addresses',
  stalled: 'stalled subscribers in a flood',
};

// A rig of MQTT devices needs no hardware, and still needs a password on loopback.
const [data, port] = [scratchFolder(), await freePort()];
const config = {
  mqtt: { host: '127.0.0.1', port, anonymous: 'watch' },
  probes: { kettle: { mqtt: 'garage/probe' } },
  outputs: { primary: { tasmota: 'plug' } },
};
writeFileSync(join(data, 'kettled.yaml'), JSON.stringify(config));
await writeAccounts(data, [await makeAccount(ANNA.username, 'control', ANNA.password)]);
const kettled = fork(CLI, ['run', '--config', join(data, 'kettled.yaml'), '--data', data], {
  execArgv: ['--import', new URL('loop-delay.js', import.meta.url).href],
  silent: true,
});
process.on('exit', () => kettled.kill());
kettled.stderr.resume();
await new Promise((resolve, reject) => {
  kettled.stdout.on('data', (text) => String(text).includes('Listening') && resolve());
  kettled.on('exit', () => reject(new Error('kettled ended')));
});

const brewer = await connect(port, ANNA);
await brewer.client.unsubscribeAsync(`${ROOT}reply/#`);
await brewer.client.subscribeAsync(`${ROOT}reply/stop`);
const loopDelay = async () => (kettled.kill('SIGUSR2'), (await once(kettled, 'message'))[0]);

for (const [kind, name] of Object.entries(LOADS)) {
  const load = fork(new URL('load.js', import.meta.url), [kind, port]);
  await once(load, 'message');
  await sleep(1000);
  await loopDelay();
  const times = [];
  for (let count = 0; count < STOPS; count++) {
    const start = performance.now();
    await brewer.ok('stop');
    times.push(performance.now() - start);
    await sleep(GAP_MS);
  }
  const { p99, max } = await loopDelay();
  report(`stop, with ${name}`, spread(times));
  report('  gap between 1 ms timers', `p99 ${p99.toFixed(1)} ms, worst ${max.toFixed(1)} ms`);
  report('  resident', `${residentMiB(kettled.pid).toFixed(0)} MiB`);
  load.disconnect();
  await once(load, 'exit');
  // What the flood left in the kernel's buffers is still worked off.
  await sleep(5000);
}
await brewer.close();
kettled.kill();
