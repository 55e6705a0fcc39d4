// The tube, the water pump and the chiller's valve, through the real guard and over MQTT.
import { randomInt } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pino from 'pino';
import t from 'tap';
import { PinKeeper } from '../../dist/drivers/guard/keeper.js';
import { openHardware } from '../../dist/drivers/hardware.js';
import { planBanks } from '../../dist/drivers/pins/plan.js';
import { ALL_OFF } from '../../dist/service/core/control/switching.js';
import { cliHere } from '../helpers/cli-here.js';
import { fakeLink, memoryStore } from '../helpers/kettle.js';
import { freePort, scratchFolder } from '../helpers/process.js';
import { configFile, configOf, openFileExpander, until } from './pretend.js';

const RIMS = 'rig: rims\nprobes: { kettle: { mqtt: kettle }, outlet: { mqtt: outlet } }';

t.test('they follow on an expander and over MQTT, and are given up with a stop button that fails', async (t) => {
  const chip = (process.env.PRETEND_CHIP = scratchFolder());
  writeFileSync(join(chip, 'latch'), '255');
  writeFileSync(join(chip, 'grounded'), String(0x80));
  const at = `pcf8574: 0x20, bus: ${randomInt(20, 100)}`;
  const relay = (name) => `${name}: { mqtt: ${name}/set, state: ${name}, selfExpiring: true }`;
  const config = configOf(`${RIMS}
outputs: { tube: { ${at}, pin: 1, inverted: true }, ${['primary', 'pump', 'waterPump', 'chiller', 'buzzer'].map(relay)} }
inputs: { stop: { ${at}, pin: 7 } }`);
  const link = fakeLink();
  const rig = await openHardware(
    config,
    { link, store: memoryStore(), log: pino({ level: 'silent' }) },
    { entry: new URL('pretend-guard.js', import.meta.url), open: openFileExpander(chip) },
  );
  t.teardown(() => rig.close());
  await until(() => {
    rig.drive({ ...ALL_OFF, tube: true, waterPump: true, chiller: true });
    return readFileSync(join(chip, 'latch'), 'utf8') === String(0xfd);
  });
  const switchedOn = link.published.filter(({ payload }) => payload === 'ON').map(({ topic }) => topic);
  t.same(new Set(switchedOn), new Set(['waterPump/set', 'chiller/set']));

  rmSync(join(chip, 'grounded'));
  const ofChip = () => rig.status().faults.find(({ outputs }) => outputs.includes('tube'));
  await until(ofChip);
  t.same(ofChip().outputs, ['primary', 'pump', 'tube', 'waterPump', 'chiller']);
});

t.test('the guard leaves a gap between the tube and another heater, and none before a valve', async (t) => {
  const [plan] = planBanks(configOf('outputs: { primary: GPIO17, tube: GPIO18, chiller: GPIO19 }'));
  let [now, on] = [0, []];
  const keeper = new PinKeeper([{ plan, write: async (names) => (on = names) }], {
    now: () => now,
    wake() {},
    changed() {},
  });
  const written = async () => (await new Promise(setImmediate), on);
  keeper.drive(1, now, ['tube']);
  t.same(await written(), ['tube']);
  keeper.drive(2, now, ['primary', 'chiller']);
  t.same(await written(), ['chiller']);
  now += 11;
  keeper.settle();
  t.same(await written(), ['primary', 'chiller']);
});

t.test('off counts them, even where the config does not fit its rig', async (t) => {
  const config = configFile(`mqtt: { host: 127.0.0.1, port: ${await freePort()} }
data: data
outputs: { tube: { tasmota: a }, waterPump: { tasmota: b }, chiller: { shelly: c } }`);
  t.match(await cliHere(['off', '--config', config], { env: {} }), { status: 0, stdout: /tube, waterPump, chiller/ });
});
