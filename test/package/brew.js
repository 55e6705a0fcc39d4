// Brews the sample recipe with an installed kettled, using nothing but its own command line.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, scratchFolder } from '../helpers/process.js';

const [program, recipe] = process.argv.slice(2);
const there = ['--port', String(await freePort())];
const log = join(scratchFolder(), 'log');
const service = spawn(program, ['run', '--simulate', '--speed', '0', '--data', scratchFolder(), ...there], {
  cwd: '/',
  stdio: ['ignore', openSync(log, 'w'), 'inherit'],
});
process.prependListener('exit', (status) => {
  service.kill();
  if (status !== 0) console.error(readFileSync(log, 'utf8'));
});
while (!readFileSync(log, 'utf8').includes('Try next')) {
  assert.equal(service.exitCode ?? service.signalCode, null, 'kettled did not start.');
  await sleep(100);
}
// An emulated Node takes many seconds to start, so there the many short commands run on this one.
const [client, ...first] = process.env.EMULATED_NODE ? [process.execPath, program] : [program];
const kettled = (...args) => execFileSync(client, [...first, ...args, ...there], { cwd: '/', encoding: 'utf8' });
const send = (...args) => JSON.parse(kettled('send', ...args)).data;

kettled('recipe', 'import', recipe);
send('recipe/load', 'Garage Pale Ale');
send('brew/start');
let state = send('state/get');
for (let turns = 0; state.stage !== 'done' && turns < 400; turns++) {
  if (state.prompt) send('brew/confirm');
  ({ state } = send('sim/step', process.env.EMULATED_NODE ? '120' : '600'));
}
assert.equal(state.stage, 'done');
assert.deepEqual(state.alarms, []);
assert.match(kettled('log', 'list'), /Garage Pale Ale/);
service.kill();
assert.equal((await once(service, 'exit'))[0], 0);

// These read files that are shipped beside the code.
const alone = (...args) => execFileSync(program, args, { cwd: '/', encoding: 'utf8', stdio: 'pipe' });
assert.match(alone('install', '--dry-run'), /therm_bulk_read/);
assert.match(alone('homeassistant', 'blueprint'), /^blueprint:/m);
