// Real processes and real signals. How soon the outputs go off is shown on a fake clock in pins.test.js, and against
// a real kernel by `npm run test:kernel`.
import { fork } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { scratchFolder } from '../helpers/process.js';
import { configFile, until } from './pretend.js';

const FLOAT_CLOSED = 0x80;
let bus = randomInt(100, 250);

async function heating(t) {
  const chip = scratchFolder();
  const ground = (pins) => writeFileSync(join(chip, 'grounded'), String(pins));
  writeFileSync(join(chip, 'latch'), '255');
  ground(FLOAT_CLOSED);
  const at = `pcf8574: 0x20, bus: ${++bus}`;
  const config = configFile(`
probes: { kettle: { mqtt: kettle/temperature } }
outputs: { primary: { ${at}, pin: 0, inverted: true }, pump: { ${at}, pin: 1, inverted: true } }
inputs: { float: { ${at}, pin: 7 }, up: { ${at}, pin: 6 } }`);
  const child = fork(new URL('pretend-controller.js', import.meta.url), [config], {
    detached: true,
    execArgv: [],
    env: { PRETEND_CHIP: chip },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  // The guard inherits stderr, which therefore ends only when both have gone.
  const bothEnded = once(child.stderr.resume(), 'end');
  t.teardown(() => (child.kill('SIGKILL'), bothEnded));
  const heard = [];
  child.on('message', (message) => heard.push(message));
  const isOn = () => readFileSync(join(chip, 'latch'), 'utf8') === String(0xfe);
  const isOff = () => readFileSync(join(chip, 'latch'), 'utf8') === String(0xff);
  const guard = () => Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8'));
  await until(isOn);
  return { child, heard, isOn, isOff, guard, ground, bothEnded };
}

t.jobs = 3;
const options = { skip: process.platform !== 'linux' && 'needs /proc' };

t.test('the heater goes off when the controller hangs, and when it is killed', options, async (t) => {
  const { child, isOn, isOff, bothEnded, heard } = await heating(t);
  child.kill('SIGSTOP');
  await until(isOff);
  child.kill('SIGCONT');
  await until(isOn);
  t.same(heard, [], 'the guard is not blamed for the pause');
  child.kill('SIGKILL');
  await bothEnded;
  t.ok(isOff());
});

for (const [signal, cause] of [
  ['SIGKILL', /ended \(SIGKILL\)/],
  ['SIGSTOP', /stopped answering/],
  ['SIGTERM', /ended \(exit status 0\)/],
]) {
  t.test(`the heater goes off when the guard gets ${signal}, and a new guard takes over`, options, async (t) => {
    const { guard, heard, isOn, isOff } = await heating(t);
    const first = guard();
    process.kill(first, signal);
    await until(isOff);
    await until(() => isOn() && heard.length >= 2);
    t.match(heard[0].faults, [{ outputs: ['primary', 'pump'], text: cause }]);
    t.same(heard[0].reportedOn, { primary: true });
    t.same([heard.at(-1).faults, heard.at(-1).reportedOn], [[], {}]);
    t.not(guard(), first);
  });
}

t.test('keys and the float switch share a chip with the relays, and Ctrl-C switches off', options, async (t) => {
  const { child, heard, ground, isOn, isOff, bothEnded } = await heating(t);
  ground(FLOAT_CLOSED | 0x40);
  await until(() => heard.some(({ key, down }) => key === 'up' && down));
  ground(0);
  await until(() => heard.some(({ lowWater }) => lowWater));
  t.ok(isOn(), 'reading a low pin does not write it low');
  process.kill(-child.pid, 'SIGINT');
  await bothEnded;
  t.ok(isOff());
  t.notOk(heard.some(({ faults }) => faults?.length));
});
