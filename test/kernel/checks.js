// What `npm run test:kernel` shows. Times of switching are the kernel's own.
import assert from 'node:assert/strict';
import { chmodSync, existsSync, readFileSync, statSync } from 'node:fs';
import { release } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemMs } from '../../dist/drivers/clock.js';
import { PANEL_TIMES } from '../../dist/service/features/panel/times.js';
import {
  BULK,
  FAULT,
  I2C,
  OPEN_THERMOCOUPLE,
  address,
  changedAt,
  endAll,
  isHigh,
  isRelayOn,
  kettled,
  knobs,
  resetChips,
  setCelsius,
  setKnob,
  setOne,
  startKettle,
  until,
  writeConfig,
} from './guest.js';

const GPIO = { heater: 17, secondary: 24, pump: 27, contactor: 23, heartbeat: 25, float: 5 };
const PCF = { heater: 0, stop: 7, up: 6 };
const PROBES = `probes:\n  kettle: { ds18b20: ${address(0)} }`;
const ON_GPIO = `${PROBES}
outputs:
  primary: { gpio: ${GPIO.heater} }
  pump: { gpio: ${GPIO.pump}, inverted: true }`;
const MIXED = `${PROBES}
outputs:
  primary: { pcf8574: 0x20, pin: ${PCF.heater}, inverted: true }
  secondary: { gpio: ${GPIO.secondary} }
  pump: { gpio: ${GPIO.pump} }
  contactor: { gpio: ${GPIO.contactor} }
  heartbeat: { gpio: ${GPIO.heartbeat} }`;

const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;
const note = (text) => console.log(`     ${text}`);
const checks = [];
const check = (name, run) => checks.push({ name, run });
// Starting takes long under emulation, so each run of these shares one kettled, which is heating when a check begins.
const onGpio = (name, run) => checks.push({ name, run, start: heatingOnGpio });
const onPcf = (name, run) => checks.push({ name, run, start: heatingOnPcf });

async function heating(config, isOn) {
  const kettle = await startKettle(config);
  await until('the probe reads', () => kettle.state.temperature === 20 && !kettle.alarm('probe-lost'));
  await kettle.send('manual/start', { target: 65, heat: true, pump: true });
  await until('the heater is on', isOn);
  return kettle;
}
const heatingOnGpio = () => heating(writeConfig(ON_GPIO), () => isHigh(GPIO.heater));
const heatingOnPcf = (config = writeConfig(MIXED)) => heating(config, () => isRelayOn(PCF.heater) && isHigh(GPIO.pump));

async function timeToOff(act) {
  const began = systemMs();
  act();
  await until('all is off', () => !isRelayOn(PCF.heater) && ![GPIO.pump, GPIO.contactor, GPIO.heartbeat].some(isHigh));
  const took = Math.max(changedAt('pcf', PCF.heater), changedAt('gpio', GPIO.pump)) - began;
  note(`off after ${seconds(took)}`);
  assert.ok(took > 0 && took < 3000);
}

onGpio('heat follows the probe', async (kettle) => {
  await kettle.send('target/set', { temperature: 30 });
  await sleep(2000);
  assert.ok(isHigh(GPIO.heater));
  setCelsius(0, 36);
  await until('it is off above the target', () => kettle.state.temperature === 36 && !isHigh(GPIO.heater));
  const pulses = knobs('gpio_highs')[GPIO.heater];
  await sleep(5000);
  assert.equal(knobs('gpio_highs')[GPIO.heater], pulses);
  setCelsius(0, 20);
  await until('it is on again below the target', () => isHigh(GPIO.heater), 40);
});

onGpio('each probe fault cuts the heat within 7 s, and the probe is taken back when it mends', async (kettle) => {
  for (const [name, fault] of Object.entries(FAULT).slice(1)) {
    const began = systemMs();
    setOne('probe_fault', 0, fault);
    await until(`${name} raises probe-lost`, () => {
      assert.ok([20, null].includes(kettle.state.temperature), `${name} was believed`);
      return kettle.alarm('probe-lost') && !isHigh(GPIO.heater);
    });
    const took = changedAt('gpio', GPIO.heater) - began;
    const warning = () => kettle.state.warnings.find(({ id }) => id === 'probe-kettle')?.text;
    await until('a warning names the cause', () => warning() && (name !== 'unplugged' || /not on the/.test(warning())));
    note(`${name}: off after ${seconds(took)}. ${warning()}`);
    assert.ok(took > 0 && took < 7000);
    setOne('probe_fault', 0, FAULT.well);
    await until('the heat is back', () => !kettle.alarm('probe-lost') && isHigh(GPIO.heater), 40);
  }
});

onGpio(
  'six probes are read in about a second; without the udev rule, the controlling one is read most',
  async (kettle) => {
    async function readingTimes() {
      const [before, began] = [knobs('probe_reads'), systemMs()];
      await sleep(20_000);
      return knobs('probe_reads').map((reads, probe) => (systemMs() - began) / (reads - before[probe]));
    }
    const slowest = Math.max(...(await readingTimes()));
    note(`in bulk, each of six every ${seconds(slowest)}`);
    assert.ok(slowest < 1300);
    chmodSync(BULK, 0o644);
    const [controlling, ...others] = await readingTimes().finally(() => chmodSync(BULK, 0o664));
    note(
      `in turn, the controlling one every ${seconds(controlling)}, the others every ${seconds(Math.max(...others))}`,
    );
    assert.ok(controlling < 2500 && others.every(Number.isFinite));
    assert.deepEqual(
      kettle.events.filter(({ type }) => type === 'alarm'),
      [],
    );
  },
);

onGpio('a bulk trigger that fails in silence freezes no reading', async (kettle) => {
  setKnob('bulk_fails', 1);
  await sleep(2000);
  for (const celsius of [21, 22, 20]) {
    setCelsius(0, celsius);
    await until('the reading follows', () => kettle.state.temperature === celsius, 6);
  }
  setKnob('bulk_fails', 0);
  assert.deepEqual([kettle.state.warnings.filter(({ id }) => id === 'one-wire'), kettle.state.alarms], [[], []]);
});

onPcf('a latching PCF8574 goes off within 3 s of SIGSTOP, and the heartbeat stops', async (kettle) => {
  await until('the heart beats', () => knobs('gpio_highs')[GPIO.heartbeat] > 4);
  await timeToOff(() => kettle.child.kill('SIGSTOP'));
  const beats = knobs('gpio_highs')[GPIO.heartbeat];
  await sleep(2000);
  assert.deepEqual([knobs('gpio_highs')[GPIO.heartbeat], isRelayOn(PCF.heater)], [beats, false]);
  kettle.child.kill('SIGCONT');
});

onPcf('when the guard is killed or hangs, all goes off within 3 s and another takes over', async (kettle) => {
  for (const signal of ['SIGKILL', 'SIGSTOP']) {
    await timeToOff(() => process.kill(kettle.guard(), signal));
    await until('the alarm is raised', () => kettle.alarm('output-fault'));
    await until(
      'the heat is back',
      () => !kettle.alarm('output-fault') && isRelayOn(PCF.heater) && isHigh(GPIO.pump),
      60,
    );
  }
});

onPcf('I2C errors are retried, then raise an alarm, and do not hold up GPIO', async (kettle) => {
  setKnob('i2c_fault', I2C.everyOther);
  await sleep(4000);
  assert.deepEqual(
    kettle.events.filter(({ type }) => type === 'alarm'),
    [],
  );
  for (const fault of [I2C.nak, I2C.timeout]) {
    setKnob('i2c_fault', fault);
    await until('the alarm is raised', () => kettle.alarm('output-fault'));
    await until('the contactor opens on the heater that is stuck on', () => !isHigh(GPIO.contactor));
    for (const on of [false, true]) {
      const began = systemMs();
      await kettle.send('pump/set', { on });
      await until('the pump follows', () => isHigh(GPIO.pump) === on);
      assert.ok(changedAt('gpio', GPIO.pump) - began < 500);
    }
    setKnob('i2c_fault', I2C.well);
    await until(
      'the heat is back',
      () => !kettle.alarm('output-fault') && isRelayOn(PCF.heater) && isHigh(GPIO.contactor),
    );
  }
});

onPcf('a latching PCF8574 goes off within 3 s of SIGKILL', async (kettle) => {
  const [, kilobytes] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${kettle.guard()}/status`, 'utf8'));
  note(`the guard, with GPIO and I2C, peaked at ${(kilobytes / 1024).toFixed(1)} MiB`);
  assert.ok(kilobytes < 50 * 1024);
  await timeToOff(() => kettle.child.kill('SIGKILL'));
  await kettle.ended;
});

check('an inverted relay never flickers at start, at a stop, or at a restart', async () => {
  const config = writeConfig(`${ON_GPIO}\n  sparge: { pcf8574: 0x20, pin: 0, inverted: true }`);
  const first = await startKettle(config);
  assert.ok(isHigh(GPIO.pump), 'it is driven to its off level');
  first.child.kill();
  await first.ended;
  const kettle = await startKettle(config);
  assert.deepEqual([knobs('gpio_lows')[GPIO.pump], knobs('gpio_highs')[GPIO.heater], knobs('pcf_lows')[0]], [0, 0, 0]);
  await kettle.send('manual/start', { target: 65, pump: true });
  await until('a real switching is counted', () => knobs('gpio_lows')[GPIO.pump] === 1);
});

check('with strict_gpiod, each relay is pulled off when kettled and its guard die together', async () => {
  setKnob('gpio_strict', 1);
  setOne('gpio_pulled_up', GPIO.heater, 1);
  const kettle = await heatingOnGpio();
  assert.ok(!isHigh(GPIO.pump), 'the inverted pump is on');
  const both = [kettle.child.pid, kettle.guard()];
  for (const signal of ['SIGSTOP', 'SIGKILL']) for (const pid of both) process.kill(pid, signal);
  await kettle.ended;
  assert.deepEqual([knobs('gpio_driven')[GPIO.pump], isHigh(GPIO.pump), isHigh(GPIO.heater)], [0, true, false]);
});

for (const [kind, line, [fewest, most]] of [
  ['is waited for by its edges', GPIO.float, [1, 4]],
  ['with no interrupt is polled', 20, [15, 25]],
]) {
  check(`a float switch ${kind}, and outlasts chatter`, async () => {
    setKnob('gpio_grounded', 1 << line);
    const config = writeConfig(`${ON_GPIO}\ninputs:\n  float: { gpio: ${line} }`);
    const kettle = await heating(config, () => isHigh(GPIO.heater));
    for (let spike = 0; spike < 20; spike++) {
      for (const level of [0, 1 << line]) setKnob('gpio_grounded', level);
      await sleep(10 * spike);
    }
    await sleep(1000);
    assert.deepEqual(kettle.state.alarms, []);
    const before = knobs('gpio_reads')[line];
    await sleep(10_000);
    const reads = (knobs('gpio_reads')[line] - before) / 10;
    note(`it is read ${reads} times a second`);
    assert.ok(reads >= fewest && reads <= most);
    for (let trip = 0; trip < 3; trip++) {
      await sleep(170 * trip);
      const began = systemMs();
      setKnob('gpio_grounded', 0);
      await until('low-water', () => kettle.alarm('low-water') && !isHigh(GPIO.heater));
      const took = changedAt('gpio', GPIO.heater) - began;
      note(`off after ${seconds(took)}`);
      assert.ok(took > 0 && took < 200);
      setKnob('gpio_grounded', 1 << line);
      await until('it can be cleared', async () => (await kettle.client.send('alarm/clear')).status === 'ok');
      await kettle.send('manual/start', { target: 65, heat: true, pump: true });
      await until('the heat is on', () => isHigh(GPIO.heater));
    }
  });
}

check('a PT100, thermocouples, a DS18S20 and a MAX31850 are read, and their faults are named', async () => {
  // 107.79 Ω, which is 20 °C, against 430 Ω.
  const AT_20 = 8214;
  setKnob('rtd_count', AT_20);
  setKnob('thermocouple_quarters', 266);
  setKnob('probe_family', [0, 0, 0, 0, 0x10, 0x3b]);
  setCelsius(4, 66.4375);
  setCelsius(5, 100.75);
  const config = writeConfig(`probes:
  kettle: { iio: spi0.0, sensor: PT100 }
  max31855: { iio: spi0.1 }
  max31856: { iio: max31856 }
  old: { ds18s20: 10-000000000005 }
  flue: { max31850: 3b-000000000006 }
outputs:
  primary: { gpio: ${GPIO.heater} }`);
  const kettle = await startKettle(config);
  const expected = { kettle: 20, max31855: 66.5, max31856: 66.5, old: 66.44, flue: 100.75 };
  await until('each reads what it should', () =>
    Object.entries(expected).every(([name, celsius]) => Math.abs(kettle.state.probes[name] - celsius) < 0.05),
  );
  await until('it is ready', () => !kettle.alarm('probe-lost'));
  await kettle.send('manual/start', { target: 65, heat: true });
  const warning = (name) => kettle.state.warnings.find(({ id }) => id === `probe-${name}`)?.text ?? '';
  for (const [count, faults, cause] of [
    [0x7fff, 0x80, /open circuit/],
    [0, 0x40, /short circuit/],
    [AT_20, 0x04, /voltage/],
  ]) {
    await until('it heats', () => !kettle.alarm('probe-lost') && isHigh(GPIO.heater), 40);
    const began = systemMs();
    setKnob('rtd_count', count);
    setKnob('rtd_faults', faults);
    await until(cause, () => cause.test(warning('kettle')) && kettle.alarm('probe-lost') && !isHigh(GPIO.heater));
    const took = changedAt('gpio', GPIO.heater) - began;
    note(`off after ${seconds(took)}. ${warning('kettle')}`);
    assert.ok(took > 0 && took < 7000);
    setKnob('rtd_count', AT_20);
    setKnob('rtd_faults', 0);
  }
  setKnob('thermocouple_open', 1);
  setOne('probe_fault', 5, OPEN_THERMOCOUPLE);
  for (const name of ['max31855', 'max31856', 'flue']) {
    await until(
      `${name} is open`,
      () => /open .*thermocouple/.test(warning(name)) && kettle.state.probes[name] === null,
    );
  }
});

check('a float switch on GPIO and a stop button on the PCF8574 cut the heat; a key reaches the panel', async () => {
  setKnob('gpio_grounded', 1 << GPIO.float);
  setKnob('pcf_grounded', 1 << PCF.stop);
  const kettle = await heatingOnPcf(
    writeConfig(`${MIXED}
inputs:
  float: { gpio: ${GPIO.float} }
  stop: { pcf8574: 0x20, pin: ${PCF.stop} }
  up: { pcf8574: 0x20, pin: ${PCF.up} }`),
  );
  // The panel drops a press that began before its screen could have been read.
  await sleep(PANEL_TIMES.readingMs);
  setKnob('pcf_grounded', (1 << PCF.stop) | (1 << PCF.up));
  await sleep(300);
  setKnob('pcf_grounded', 1 << PCF.stop);
  await until('the key raises the target', () => kettle.state.target > 65);
  for (const [knob, pin, alarm] of [
    ['gpio_grounded', GPIO.float, 'low-water'],
    ['pcf_grounded', PCF.stop, 'stop-button'],
  ]) {
    await kettle.send('manual/start', { target: 65, heat: true, pump: true });
    await until('the heat is on', () => isRelayOn(PCF.heater));
    const began = systemMs();
    setKnob(knob, 0);
    await until(alarm, () => kettle.alarm(alarm) && !isRelayOn(PCF.heater) && !isHigh(GPIO.pump));
    const took = changedAt('pcf', PCF.heater) - began;
    note(`${alarm}: off after ${seconds(took)}`);
    assert.ok(took < 1000);
    setKnob(knob, 1 << pin);
    await until('it can be cleared', async () => (await kettle.client.send('alarm/clear')).status === 'ok');
  }
});

check('when both are killed at once the outputs latch, until `kettled off`', async () => {
  const config = writeConfig(MIXED);
  const kettle = await heatingOnPcf(config);
  assert.match((await kettled(['off', '--config', config])).output, /kettled is running, and was told/);
  assert.ok(!isRelayOn(PCF.heater) && !isHigh(GPIO.pump));
  await kettle.send('manual/start', { target: 65, heat: true, pump: true });
  await until('the heat is on again', () => isRelayOn(PCF.heater) && isHigh(GPIO.pump));
  const both = [kettle.child.pid, kettle.guard()];
  for (const signal of ['SIGSTOP', 'SIGKILL']) for (const pid of both) process.kill(pid, signal);
  await kettle.ended;
  assert.ok(isRelayOn(PCF.heater) && isHigh(GPIO.pump));
  assert.equal((await kettled(['off', '--config', config])).status, 0);
  assert.ok(!isRelayOn(PCF.heater) && !isHigh(GPIO.pump) && !isHigh(GPIO.contactor));
});

check('doctor and probes work without root, by the udev rule, and touch no pin', async () => {
  const config = writeConfig(MIXED);
  const doctor = await kettled(['doctor', '--config', config]);
  assert.equal(doctor.status, 0, doctor.output);
  for (const line of [
    /pinctrl-bcm2711, at \/dev\/gpiochip1/,
    /PCF8574 answers/,
    /read at once/,
    /kettle .* reads 20 °C/,
    /risk +strict_gpiod/,
  ]) {
    assert.match(doctor.output, line);
  }
  const probes = JSON.parse((await kettled(['probes', '--json', '--config', config])).output);
  assert.deepEqual(
    probes.slice(0, 6).map(({ temperature }) => temperature),
    [20, 21, 22, 23, 24, 25],
  );
  assert.deepEqual(
    probes.slice(6).map(({ address }) => address),
    ['spi0.0', 'spi0.1', 'spi0.2'],
  );
  assert.ok([...knobs('gpio_driven'), ...knobs('pcf_lows')].every((count) => count === 0));
});

check('a missing device or permission stops the start, with the line and the fix', async () => {
  for (const [primary, expected, options] of [
    ['gpio: 17', /line 4: .*may not open \/dev\/gpiochip.*usermod -aG gpio/, { stranger: true }],
    [
      'pcf8574: 0x20, pin: 0, inverted: true',
      /line 4: .*may not open \/dev\/i2c-1.*usermod -aG i2c/,
      { stranger: true },
    ],
    ['pcf8574: 0x21, pin: 0, inverted: true', /line 4: .*nothing answers at 0x21.*i2cdetect/],
    ['pcf8574: 0x20, pin: 0, inverted: true, bus: 3', /line 4: .*no \/dev\/i2c-3.*raspi-config/],
    ['gpio: 40', /line 4: .*lines 0 to 27/],
  ]) {
    const config = writeConfig(`${PROBES}\noutputs:\n  primary: { ${primary} }`);
    const { status, output } = await kettled(['run', '--config', config], options);
    assert.match(output, expected);
    assert.equal(status, 1);
  }
});

check('a probe plugged in later is found, named over MQTT, and keeps its name', async () => {
  setKnob('probe_fault', Array(6).fill(FAULT.unplugged));
  await until('the bus is empty', () => !existsSync(BULK));
  const config = writeConfig(`outputs:\n  primary: { gpio: ${GPIO.heater} }`);
  const kettle = await startKettle(config);
  setOne('probe_fault', 3, FAULT.well);
  await until('it is listed', async () =>
    (await kettle.send('probe/list')).some(({ temperature }) => temperature === 23),
  );
  assert.equal(kettle.state.temperature, null, 'an unnamed probe controls nothing');
  await kettle.send('probe/name', { address: address(3), name: 'kettle' });
  await until('it controls', () => kettle.state.temperature === 23);
  assert.ok(statSync(BULK).mode & 0o020, 'the udev rule has followed the new file');
  assert.match((await kettled(['probes', '--config', config])).output, /28-000000000004 +kettle +23\.00 °C/);
  kettle.child.kill();
  await kettle.ended;
  const again = await startKettle(config);
  await until('it controls again', () => again.state.temperature === 23);
});

check('Ctrl-C switches off, and ends both processes', async () => {
  const kettle = await heatingOnPcf();
  await timeToOff(() => process.kill(-kettle.child.pid, 'SIGINT'));
  assert.equal((await kettle.ended).status, 0);
});

console.log(`Linux ${release()}, Node ${process.version}`);
const chosen = checks.filter(({ name }) => new RegExp(process.argv[2] ?? '').test(name));
let [failed, shared] = [0, null];
for (const { name, run, start } of chosen) {
  console.log(`...  ${name}`);
  try {
    if (!start || start !== shared?.start) {
      await endAll();
      resetChips();
      const isThere = (probe) => existsSync(`/sys/bus/w1/devices/${address(probe)}/w1_slave`);
      await until(
        'udev has seen the probes',
        () => [0, 1, 2, 3, 4, 5].every(isThere) && statSync(BULK).mode & 0o020,
        60,
      );
      shared = { start, kettle: await start?.() };
    } else {
      const { kettle } = shared;
      await kettle.send('target/set', { temperature: 65 });
      const isOn = () => (start === heatingOnGpio ? isHigh(GPIO.heater) : isRelayOn(PCF.heater) && isHigh(GPIO.pump));
      await until(
        'it is heating again',
        () => kettle.state.alarms.length === 0 && kettle.state.power === 100 && isOn(),
        40,
      );
      kettle.events.length = 0;
    }
    await run(shared.kettle);
    console.log('ok');
  } catch (error) {
    [failed, shared] = [failed + 1, null];
    console.log(`FAILED: ${error.stack}\n${await endAll()}`);
  }
}
console.log(`${chosen.length - failed} passed, ${failed} failed`);
process.exit(0);
