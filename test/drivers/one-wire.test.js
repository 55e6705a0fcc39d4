import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import pino from 'pino';
import t from 'tap';
import { openHardware } from '../../dist/drivers/hardware.js';
import { OneWireBus } from '../../dist/drivers/one-wire/bus.js';
import { ProbeNames } from '../../dist/drivers/one-wire/names.js';
import { ScratchpadJudge } from '../../dist/drivers/one-wire/scratchpad.js';
import { fakeLink, memoryStore } from '../helpers/kettle.js';
import { configOf, pretendBus, scratchpad, until, w1Text } from './pretend.js';

const [A, B, C] = ['28-00000000000a', '28-00000000000b', '28-00000000000c'];
const POWER_ON = '50 05 4b 46 7f ff 0c 10 1c : crc=1c YES\n50 05 4b 46 7f ff 0c 10 1c t=85000\n';
const judged = (...texts) => {
  const judge = new ScratchpadJudge();
  return texts.map((text) => judge.judge(text));
};

t.test('good readings are read to a sixteenth of a degree', async (t) => {
  t.same(judged('72 01 4b 46 7f ff 0e 10 57 : crc=57 YES\n72 01 4b 46 7f ff 0e 10 57 t=23125\n'), [23.125]);
  t.same(judged(...[-10.125, 0, 66.0625, 125].map((celsius) => scratchpad(celsius))), [-10.125, 0, 66.0625, 125]);
  t.same(judged(scratchpad(66.9375, { config: 0x1f })), [66.5], 'at 9 bits, without the bits that mean nothing');
});

t.test('every bad reading is recognised', async (t) => {
  for (const [text, verdict] of [
    ['', 'silent'],
    ['72 01 4b', 'silent'],
    [scratchpad(20).replace('YES', 'NO'), 'silent'],
    [scratchpad(20).replace('40', '41'), 'silent'],
    [`${'ff '.repeat(9)}: crc=c9 NO\n`, 'silent'],
    [w1Text(Array(8).fill(0)), 'zeros'],
    [POWER_ON, 'power-on'],
    [scratchpad(127.9375, { clone: true }), 'unconverted'],
    [scratchpad(-127), 'out-of-range'],
  ]) {
    t.same(judged(text), [verdict], verdict);
  }
});

t.test('a real 85 °C passes, on a genuine probe and on a clone, and a reset does not', async (t) => {
  t.same(judged(scratchpad(84.9375), POWER_ON, scratchpad(85)), [84.9375, 'power-on', 85]);
  t.same(judged(scratchpad(84.5, { clone: true }), POWER_ON), [84.5, 85]);
  t.same(judged(scratchpad(66, { clone: true }), POWER_ON, POWER_ON), [66, 'power-on', 'power-on']);
});

t.test('a clone that restarts at 25 °C does not pass for a cold kettle', async (t) => {
  const clone = (celsius) => w1Text([(celsius * 16) & 0xff, (celsius * 16) >> 8, 0x55, 0x05, 0x7f, 0x7e, 0x81, 0x66]);
  t.same(judged(...[66, 25, 25, 66].map(clone)), [66, 'clone-power-on', 'clone-power-on', 66]);
  t.same(judged(...[25, 25.0625, 25].map(clone)), ['clone-power-on', 25.0625, 25]);
  const other = (celsius) => scratchpad(celsius, { clone: true });
  t.same(judged(...[25, 66, 25].map(other)), [25, 66, 'clone-power-on'], 'of an unknown kind, only a fall is doubted');
  t.same(judged(scratchpad(66), scratchpad(25)), [66, 25], 'a genuine chip shows that it has measured');
});

const judgedAs = (family, ...pads) => {
  const judge = new ScratchpadJudge(family);
  return pads.map((pad) => judge.judge(w1Text(Buffer.from(pad, 'hex'))));
};

t.test('a DS18S20 is read to a sixteenth of a degree, and a real 85 °C passes', async (t) => {
  const [powerOn, near85] = ['aa004b46ffff0c10', 'aa004b46ffff0d10'];
  t.same(judgedAs('10', '32004b46ffff0c10', '85004b46ffff0510', 'ffff4b46ffff0410'), [25, 66.4375, -0.5]);
  t.same(judgedAs('10', powerOn, near85, powerOn), ['power-on', 84.9375, 85]);
});

t.test("a MAX31850's fault flags count, whatever value stands beside them", async (t) => {
  const pads = ['4c069019', 'fcff9019', '4d069119', '4d069219', '4d069419', '00000000'].map((pad) => `${pad}f0ffffff`);
  t.same(judgedAs('3b', ...pads), [100.75, -0.25, 'open', 'shorted', 'shorted', 'unconverted']);
  t.same(judgedAs('3b', '21044b4670ff0c10'), [66.0625], 'a DS1825 is not taken for one');
});

t.test('a second bus, which never has therm_bulk_read, is not blamed on udev, and slows only itself', async (t) => {
  const { folder } = pretendBus({ [A]: 1, [B]: 2, '10-00000000000c': w1Text(Buffer.from('32004b46ffff0c10', 'hex')) });
  for (const path of [`1/${A}`, `2/${B}`, '2/10-00000000000c', '3']) {
    mkdirSync(join(folder, `w1_bus_master${path}`), { recursive: true });
  }
  const read = [];
  const bus = new OneWireBus(folder, (_, celsius) => read.push(celsius));
  await bus.round();
  t.same(read.toSorted(), [1, 2, 25]);
  t.match(bus.slow, { count: 2, text: /put them all on one bus/ });
});

t.test('all probes are converted at once, and they may come and go', async (t) => {
  const { folder, set } = pretendBus({ [A]: 20, '00-800000000000': '' });
  let read = [];
  const bus = new OneWireBus(folder, (address, reading) => read.push([address, reading]));
  await bus.round();
  t.equal(readFileSync(join(folder, 'w1_bus_master1/therm_bulk_read'), 'utf8'), 'trigger\n');
  t.same(read, [[A, 20]], 'the ghosts of a floating bus are no probes');
  read = [];
  set(B, 30);
  rmSync(join(folder, A), { recursive: true });
  await bus.round();
  t.same([read, bus.slow], [[[B, 30]], null]);
});

t.test('without bulk conversion the controlling probe is read between each two others', async (t) => {
  const read = [];
  const bus = new OneWireBus(pretendBus({ [A]: 1, [B]: 2, [C]: 3 }, { bulk: false }).folder, (one) => read.push(one));
  bus.preferred = [B];
  for (let round = 0; round < 3; round++) await bus.round();
  t.same(read, [B, A, B, C, B, A]);
});

t.test('naming probes', async (t) => {
  let stored;
  const file = { load: () => stored, save: (names) => (stored = names) };
  const names = new ProbeNames(configOf(`probes:\n  sparge: { ds18b20: ${C} }`), file);
  names.assign(B.toUpperCase(), 'pipe', [A, B, C]);
  t.same(names.all(), ['kettle', 'sparge', 'pipe'], 'no other probe stands in for the kettle');
  names.assign(A, 'kettle', [A, B, C]);
  for (const [address, name, message] of [
    [B, 'Kettle', /28-00000000000a is already called/],
    [B, 'sparge', /set in the config \(.*line 2\)/],
    [C, 'other', /set in the config/],
    ['28-0000000000ff', 'other', /no probe 28-0000000000ff on the bus/],
    ['../x', 'other', /address must be/],
    ...['a.b', 'a/b', 'a+', '#', '', '__proto__', 'constructor', '12', 'none'].map((bad) => [B, bad, /^name /]),
  ]) {
    t.throws(() => names.assign(address, name, [A, B, C]), { message }, `${address} as "${name}"`);
  }
  t.same(stored, { [B]: 'pipe', [A]: 'kettle' });
  names.assign(B, 'kettle', [B, C]);
  t.same(stored, { [B]: 'kettle' }, 'a replacement takes the name of a probe that is gone');
  const edited = new ProbeNames(configOf(`probes:\n  kettle: { ds18b20: ${A} }`), file);
  t.same([...edited.byAddress()], [[A, 'kettle']], 'the config wins');
  names.assign(B, null, []);
  t.same(stored, {});
});

const open = (text, warn) =>
  openHardware(configOf(`${text}\noutputs: { primary: { tasmota: urn } }`), {
    link: fakeLink(),
    store: memoryStore(),
    log: pino({ level: 'silent' }),
    warn,
  });

t.test('a probe that is missing at the start is named with its line, and is used once plugged in', async (t) => {
  const { folder, set } = pretendBus({ [B]: 30 });
  const warnings = [];
  const rig = await open(`oneWire: { devices: ${folder} }\nprobes:\n  kettle: { ds18b20: ${A} }`, (_, text) =>
    warnings.push(text),
  );
  t.teardown(() => rig.close());
  t.match(warnings, [/line 3: The probe kettle \(28-00000000000a\) is not on the 1-Wire bus.*: 28-00000000000b/]);
  set(A, 66);
  await until(() => warnings.at(-1) === null);
  t.same([rig.takeReadings(), rig.takeReadings()], [{ kettle: 66 }, {}]);
  t.match(rig.naming.list(), [{ name: 'kettle' }, { address: B, name: null, temperature: 30 }]);
});

t.test('without a 1-Wire bus kettled does not start', async (t) => {
  await t.rejects(open(`oneWire: { devices: nowhere }\nprobes:\n  kettle: { ds18b20: ${A} }`), {
    message: /line 3: .*add "dtoverlay=w1-gpio"/,
  });
});
