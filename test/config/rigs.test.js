import { fileURLToPath } from 'node:url';
import pino from 'pino';
import t from 'tap';
import { openHardware } from '../../dist/drivers/hardware.js';
import { RIGS } from '../../dist/service/api/types.js';
import { loadConfig } from '../../dist/service/config/load.js';
import { configFile, pretendBus } from '../drivers/pretend.js';
import { cliHere } from '../helpers/cli-here.js';
import { fakeLink, memoryStore } from '../helpers/kettle.js';
import { scratchFolder } from '../helpers/process.js';

const [A, B] = ['28-00000000000a', '28-00000000000b'];
const OUTPUTS = {
  kettle: 'primary',
  'all-in-one': 'primary',
  rims: 'primary tube pump',
  herms: 'primary sparge pump',
};

/** Everything named is on MQTT, so that no pin is touched. */
function wiring(rig, probes, { outputs = OUTPUTS[rig], bus = 'nowhere' } = {}) {
  const each = (names, place) => `{ ${names.replace(/\S+/g, (name) => `${name}: { ${place}: ${name} },`)} }`;
  return configFile(`rig: ${rig}
probes: ${each(probes, 'mqtt')}
outputs: ${each(outputs, 'tasmota')}
oneWire: { devices: ${bus} }
data: data`);
}

async function open(t, config, { store = memoryStore(), warn = () => {} } = {}) {
  const log = pino({ level: 'silent' });
  const rig = await openHardware(loadConfig({ config }, {}), { link: fakeLink(), store, log, warn });
  t.teardown(() => rig.close());
  return rig;
}

t.test('outputs that do not fit the rig stop the start, with the way on', async (t) => {
  for (const [rig, outputs, message] of [
    [
      'rims',
      'primary pump',
      /^[^\n]*line 1: outputs.tube is missing, and a RIMS warms its mash.*"tube: \{ gpio[^\n]*$/,
    ],
    ['rims', 'tube', /outputs.primary is missing.*\n.*outputs.pump is missing, and a RIMS/],
    ['herms', 'primary', /outputs.sparge is missing, and a HERMS.*\n.*outputs.pump is missing/],
    ['kettle', 'primary tube', /line 3: outputs.tube has no place on the rig kettle: say "rig: rims", or remove it/],
    ['herms', 'primary sparge pump tube', /outputs.tube has no place on the rig herms/],
    ['RIMS!', 'primary', /line 1: rig must be one of kettle, all-in-one, rims, herms/],
  ])
    t.throws(() => loadConfig({ config: wiring(rig, 'kettle', { outputs }) }, {}), { message }, String(message));
  t.throws(() => loadConfig({ config: wiring('rims', 'kettle outlet Mash') }, {}), { message: /Mash: write mash/ });
  for (const rig of RIGS)
    t.ok(loadConfig({ config: wiring(rig, 'kettle', { outputs: `${OUTPUTS[rig]} waterPump chiller` }) }, {}));
});

t.test('the flag and the environment choose the rig, and a simulated one needs no wiring', async (t) => {
  t.equal(loadConfig({ simulate: true }, { KETTLED_RIG: 'herms' }).rig, 'herms');
  t.equal(loadConfig({ simulate: true, rig: 'rims' }, { KETTLED_RIG: 'herms' }).rig, 'rims');
  t.match(await cliHere(['run', '--simulate', '--rig', 'biab']), { status: 2, stderr: /--rig: rig must be one of/ });
});

t.test('a probe that the rig needs, and that nothing could be named as, stops the start', async (t) => {
  for (const [rig, probes, message] of [
    ['all-in-one', 'kettle', /line 1: No probe is called mash yet, and this all-in-one needs one in the grain: add it/],
    ['rims', 'kettle mash', /called outlet yet, and this RIMS needs one at the tube's outlet/],
    ['rims', 'outlet mash', /called kettle yet/],
    ['herms', 'kettle outlet', /called sparge yet, and this HERMS needs one in the hot liquor tank/],
    ['herms', 'kettle sparge', /called outlet or mash yet/],
  ])
    await t.rejects(open(t, wiring(rig, probes)), { message }, String(message));
  for (const [rig, probes] of [
    ['rims', 'kettle outlet'],
    ['herms', 'kettle sparge outlet'],
    ['herms', 'kettle sparge mash'],
  ])
    t.same((await open(t, wiring(rig, probes))).probeNames(), probes.split(' '));
});

t.test('a probe on the bus may be named after the start, and is known at the next', async (t) => {
  const config = wiring('rims', 'kettle', { bus: pretendBus({ [A]: 20 }).folder });
  const [store, warnings] = [memoryStore(), new Map()];
  const rig = await open(t, config, { store, warn: (id, text) => warnings.set(id, text) });
  t.match(warnings.get('probe-outlet'), /No probe is called outlet yet.*kettled probes/);
  rig.naming.assign(A, 'outlet');
  t.equal(warnings.get('probe-outlet'), null);
  await rig.close();
  const again = await open(t, config, { store });
  t.same(again.probeNames(), ['kettle', 'outlet']);
  again.naming.assign(A, 'spare');
  await again.close();
  await t.rejects(open(t, config, { store }), { message: /called outlet yet.*plug in a DS18B20/ });
});

t.test("the boil kettle never goes by the mash's probes, unless the rig is a plain kettle", async (t) => {
  const first = async (rig, probes) => (await open(t, wiring(rig, probes))).probeNames()[0];
  t.equal(await first('herms', 'mash outlet sparge boil'), 'boil');
  t.equal(await first('all-in-one', 'mash bottom'), 'bottom');
  t.equal(await first('kettle', 'sparge mash'), 'mash');
});

t.test('init writes a starter for each rig that needs only its probes', async (t) => {
  const env = { KETTLED_ONE_WIRE_DEVICES: pretendBus({ [A]: 20, [B]: 20 }).folder };
  for (const rig of RIGS) {
    const { stdout } = await cliHere(['init', '--print', '--rig', rig], { env, cwd: scratchFolder() });
    t.same(loadConfig({ config: configFile(stdout) }, {}).probes, {}, `${rig}: it guesses no probe`);
    const whole = loadConfig({ config: configFile(stdout.replace(/^( *)#(?!#)/gm, '$1')) }, {});
    t.equal(whole.rig, rig);
    if (rig === 'kettle') continue;
    const example = fileURLToPath(new URL(`../../examples/config/${rig}.yaml`, import.meta.url));
    t.same(Object.keys(whole.probes), Object.keys(loadConfig({ config: example }, {}).probes));
  }
  t.match(await cliHere(['init', '--print', '--rig', 'biab']), { status: 2, stderr: /all-in-one/ });
});

t.test('doctor names the probes that a rig lacks', async (t) => {
  const doctor = async (options) =>
    (await cliHere(['doctor', '--config', wiring('herms', 'kettle sparge', options)], { env: {} })).stdout;
  t.match(await doctor(), /PROBLEM .*line 1: No probe is called outlet or mash yet.*add it under "probes:"/);
  t.match(await doctor({ bus: pretendBus({ [A]: 20 }).folder }), /PROBLEM +No probe is called outlet or mash.*name it/);
});

t.test('doctor asks whether a kettle with probes for a tun is really a kettle', async (t) => {
  const doctor = async (probes) =>
    (await cliHere(['doctor', '--config', wiring('kettle', probes)], { env: {} })).stdout;
  t.match(await doctor('kettle sparge outlet'), /risk .*probe called outlet, but the rig is kettle/);
  t.notMatch(await doctor('mash sparge'), /but the rig is/);
});
