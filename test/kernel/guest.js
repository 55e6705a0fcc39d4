// The pretend chips, and kettled as a user without root runs it. This works only inside the guest.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemMs } from '../../dist/drivers/clock.js';
import { connectClient } from '../../dist/service/cli/client.js';
import { CLI } from '../helpers/process.js';

export const FAULT = { well: 0, silent: 1, badCrc: 2, zeros: 3, powerOn: 4, unconverted: 5, unplugged: 6 };
export const OPEN_THERMOCOUPLE = 7;
export const I2C = { well: 0, nak: 1, timeout: 2, everyOther: 3 };
export const BULK = '/sys/bus/w1/devices/w1_bus_master1/therm_bulk_read';
export const address = (probe) => `28-00000000000${probe + 1}`;

const knobPath = (name) => `/sys/module/pretend/parameters/${name}`;
export const knobs = (name) => readFileSync(knobPath(name), 'utf8').split(',').map(Number);
export const setKnob = (name, value) => writeFileSync(knobPath(name), String(value));
export const setOne = (name, index, value) => setKnob(name, knobs(name).with(index, value));
export const setCelsius = (probe, celsius) => setOne('probe_sixteenths', probe, Math.round(celsius * 16));
export const isHigh = (line) => knobs('gpio_level')[line] === 1;
export const isRelayOn = (pin) => (knobs('pcf_latch')[0] & (1 << pin)) === 0;
/** When the kernel saw a pin change, on the clock of `systemMs`. */
export const changedAt = (chip, pin) => knobs(`${chip}_changed_us`)[pin] / 1000;

export function resetChips() {
  setKnob(
    'probe_sixteenths',
    [20, 21, 22, 23, 24, 25].map((celsius) => celsius * 16),
  );
  setKnob('probe_fault', Array(6).fill(FAULT.well));
  for (const name of ['gpio_driven', 'gpio_level', 'gpio_highs', 'gpio_lows', 'gpio_pulled_up'])
    setKnob(name, Array(28).fill(0));
  setKnob('probe_family', Array(6).fill(0));
  setKnob('pcf_lows', Array(8).fill(0));
  for (const name of ['gpio_grounded', 'pcf_grounded', 'i2c_fault', 'gpio_strict', 'bulk_fails']) setKnob(name, 0);
  setKnob('pcf_latch', 0xff);
}

export async function until(what, test, seconds = 20) {
  const deadline = systemMs() + seconds * 1000;
  while (!(await test())) {
    assert.ok(systemMs() < deadline, `waited ${seconds} s until ${what}`);
    await sleep(50);
  }
}

export function writeConfig(text) {
  const folder = mkdtempSync('/tmp/kettle-');
  chmodSync(folder, 0o777);
  writeFileSync(`${folder}/kettled.yaml`, `${text}\ndata: data\nmqtt: { host: 127.0.0.1 }\n`);
  return `${folder}/kettled.yaml`;
}

const running = new Set();

/** Starts the CLI as the brewer, who is in the groups gpio and i2c, or as a stranger who is in neither. */
export function launch(args, { stranger = false } = {}) {
  const user = stranger
    ? ['--reuid=1001', '--regid=1001', '--clear-groups']
    : ['--reuid=1000', '--regid=997', '--groups=998'];
  const child = spawn('/usr/bin/setpriv', [...user, process.execPath, CLI, ...args], {
    detached: true,
    env: { HOME: '/tmp' },
  });
  const launched = { child, output: '' };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (launched.output += text));
  running.add(launched);
  // The guard shares the controller's stderr, so this waits for both.
  launched.ended = once(child, 'close').then(([status]) => ({ status, output: launched.output }));
  return launched;
}

export const kettled = (args, options) => launch(args, options).ended;

export async function startKettle(config) {
  const kettle = launch(['run', '--config', config]);
  await until('kettled is ready', () => kettle.output.includes('Try next') || kettle.child.exitCode !== null, 180);
  assert.equal(kettle.child.exitCode, null, kettle.output);
  const client = (kettle.client = await connectClient({ config }));
  client.watch('state', (payload) => (kettle.state = JSON.parse(payload)));
  kettle.events = [];
  client.watch('event', (payload) => kettle.events.push(JSON.parse(payload)));
  kettle.send = async (command, payload) => {
    const reply = await client.send(command, payload);
    assert.equal(reply.status, 'ok', reply.error);
    return reply.data;
  };
  kettle.alarm = (id) => kettle.state.alarms.find((alarm) => alarm.id === id);
  kettle.guard = () => Number(readFileSync(`/proc/${kettle.child.pid}/task/${kettle.child.pid}/children`, 'utf8'));
  await until('the state arrives', () => kettle.state);
  return kettle;
}

/** Returns what was printed. */
export async function endAll() {
  const ended = [...running].map(async ({ child, client, ended }) => {
    const how = child.signalCode ?? child.exitCode;
    await client?.close();
    child.kill('SIGKILL');
    return (await ended).output + (how === null ? '' : `It had ended by itself: ${how}`);
  });
  running.clear();
  return (await Promise.all(ended)).join('\n');
}
