// The measuring of power behind a relay over MQTT, on a fake clock.
import t from 'tap';
import { RemoteDevices } from '../../dist/drivers/remote/devices.js';
import { Stand } from '../../dist/service/cli/commission/stand.js';
import { Visit } from '../../dist/service/cli/commission/visit.js';
import { testWatts } from '../../dist/service/cli/commission/watts.js';
import { loadConfig } from '../../dist/service/config/load.js';
import { HEALTHY } from '../../dist/service/core/safety/inputs.js';
import { FIRMWARE, configFile, pretendRelay } from '../drivers/pretend.js';
import { fakeLink } from '../helpers/kettle.js';
import { atTerminal } from './brewer.js';

const [WATTS, LITRES, STEP_MS] = [1900, 7, 250];

/** `trouble` is given the milliseconds since the heat came on, and may return `gap`, `stall` or `silence`. */
async function measure(trouble = () => null) {
  const file = configFile(`
    probes: { kettle: { tasmota: urn } }
    outputs: { primary: { tasmota: urn, watts: ${WATTS} } }`);
  const config = loadConfig({ config: file }, {});
  let [now, celsius, onAt] = [0, 18, null];
  const [link, device] = [fakeLink(), pretendRelay(() => now)];
  const firmware = FIRMWARE.tasmota(device);
  const devices = new RemoteDevices({ ...config, probes: {} }, link, () => now, { changed() {} });
  const relay = devices.relays.get('primary');
  const rig = {
    fittings: { primary: { watts: WATTS, minOnMs: 0, minOffMs: 0 } },
    probeNames: () => ['kettle'],
    takeReadings: () => ({ kettle: celsius }),
    status: () => ({ ...HEALTHY, faults: relay.fault ? [{ outputs: ['primary'], text: relay.fault }] : [] }),
    drive: ({ primary }) => relay.drive(primary),
    mayHaveDropped: (output) => output === 'primary' && relay.mayHaveDropped,
    onChange() {},
  };
  const water = {
    advance(ms) {
      if (device.on) [celsius, onAt] = [celsius + (WATTS * ms) / 1000 / (LITRES * 4186), onAt ?? now];
      now += ms;
    },
  };
  const stand = new Stand({ config, rig, simulator: water });
  const bench = {
    outputs: ['primary'],
    call: async (name, ...args) => stand[name](...args),
    async pass() {
      const kind = onAt === null ? null : trouble(now - onAt);
      if (kind === 'silence') stand.order(null);
      if (kind === 'stall') {
        for (let ms = 0; ms < 3000; ms += STEP_MS) water.advance(STEP_MS);
        stand.loop.controller.elapseTo(now);
      }
      devices.tick();
      for (const { topic, payload } of link.published.splice(0))
        if (kind !== 'gap') for (const answer of firmware(topic, payload)) link.deliver(...answer);
      stand.loop.simulate(water, STEP_MS);
    },
  };
  const visit = new Visit(config, bench, atTerminal([[/How much water/, `${LITRES} L`]]).dialogue);
  visit.filled.add('kettle');
  visit.working.add('primary');
  await visit.until(10, () => false);
  await testWatts(visit);
  return visit.findings.map(({ verdict, result }) => `${verdict}: ${result}`).join('\n');
}

t.test('a relay that follows gives the stated watts, also through gaps that its lease covers', async (t) => {
  t.match(await measure(), /^ok: 1(89|90|91)0 W/);
  t.match(await measure((ms) => ms % 5000 > 3500 && 'gap'), /^ok: 1(89|90|91)0 W/);
});

t.test('a relay that drops out is not taken for a weak element', async (t) => {
  const doubted = /^FAILED: not measured: its relay may have been off for \d+ of 6\d s$/;
  t.match(await measure((ms) => ms < 55_000 && ms % 5500 > 1500 && 'gap'), doubted);
  t.match(await measure((ms) => ms < 55_000 && ms % 10_000 === 5000 && 'stall'), doubted);
});

t.test('a guide that was held up does not blame the probe', async (t) => {
  t.match(await measure((ms) => ms === 10_000 && 'silence'), /^FAILED: not measured: the test was held up/);
});
