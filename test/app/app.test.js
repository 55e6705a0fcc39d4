import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { parse } from 'yaml';
import { configOf, readOptions } from '../../dist/service/cli/app/options.js';
import { OUTPUTS, RIGS } from '../../dist/service/api/types.js';
import { FIRMWARE, pretendRelay, until } from '../drivers/pretend.js';
import { noMosquitto, startMosquitto } from '../helpers/mosquitto.js';
import { connect, scratchFolder } from '../helpers/process.js';
import { MANIFEST, TOKEN, startApp, startSupervisor } from './stand-in.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (file) => readFileSync(join(root, file), 'utf8');
const PLUG = { device: 'tasmota', topic: 'urn' };
const REAL = {
  simulate: false,
  relays: [{ output: 'primary', ...PLUG, watts: 2000 }],
  probes: [{ name: 'kettle', ...PLUG }],
};

const form = join(scratchFolder(), 'options.json');
function configFor(options) {
  writeFileSync(form, JSON.stringify({ ...MANIFEST.options, ...options }));
  return configOf(readOptions(form), { data: '/data', recipes: '/recipes' });
}

t.test('the manifest keeps up with the product', async (t) => {
  const choices = (type) => /^list\((.*)\)$/.exec(type)[1].split('|').sort();
  const { ceiling, ...limits } = configFor({}).limits;
  t.equal(MANIFEST.version, JSON.parse(read('package.json')).version, 'the Supervisor offers an update by this');
  t.same(choices(MANIFEST.schema.rig), [...RIGS].sort());
  t.same(choices(MANIFEST.schema.relays[0].output), [...OUTPUTS, 'contactor'].sort());
  t.same(Object.keys(MANIFEST.schema.limits).sort(), Object.keys(limits).sort());
  t.same(Object.keys(MANIFEST.schema.ceiling), Object.keys(ceiling));

  const words = parse(read('translations/en.yaml')).configuration;
  for (const [key, type] of Object.entries(MANIFEST.schema)) {
    const fields = typeof type === 'string' ? [] : Object.keys(type[0] ?? type);
    t.same(Object.keys(words[key].fields ?? {}), fields, `${key} has words for each field`);
  }
  for (const [key, value] of Object.entries({ ...limits, ...ceiling }))
    t.equal({ ...words.limits.fields, ...words.ceiling.fields }[key].description, `Left empty, ${value}.`);
});

t.test('the Supervisor finds one app and no build file', { skip: !existsSync(join(root, '.git')) }, async (t) => {
  const files = execFileSync('git', ['ls-files'], { cwd: root, encoding: 'utf8' }).split('\n');
  const found = files.filter((file) => /(^|\/)(config|build|repository)\.([^/]*\.)?(ya?ml|json)$/.test(file));
  t.same(found, ['config.yaml', 'repository.yaml']);
});

t.test('the form becomes a config, as a phone fills it in', async (t) => {
  const other = { device: 'mqtt', topic: 'tank/set', state: 'tank', onPayload: 'on:2', selfExpiring: true };
  const config = configFor({
    ...REAL,
    relays: [
      { output: 'primary', device: 'tasmota', topic: 'urn ', entity: '', selfExpiring: false, watts: 2000 },
      { output: 'secondary', device: 'shelly', topic: 'plus1', minSeconds: 0 },
      { output: 'pump', device: 'shelly', topic: 'plus1', channel: 1, watts: 60 },
      { output: 'sparge', ...other },
    ],
    ceiling: { kettle: '221F', sparge: '' },
    limits: { openBoilMinutes: 30 },
    brewfather: { userId: 'me', apiKey: ' key ' },
  });
  const least = (seconds) => ({ minOnSeconds: seconds, minOffSeconds: seconds });
  t.same(config.outputs, {
    primary: { tasmota: 'urn', watts: 2000, ...least(15) },
    secondary: { shelly: 'plus1', ...least(0) },
    pump: { shelly: 'plus1', channel: 1, ...least(0) },
    sparge: { mqtt: 'tank/set', state: 'tank', on: 'on:2', selfExpiring: true, ...least(0) },
  });
  t.match(config, { id: 'brewery', limits: { ceiling: { kettle: 105, sparge: 90 }, openBoilMinutes: 30 } });
  t.same(config.brewfather, { userId: 'me', apiKey: 'key' });
  t.equal(configFor({ brewfather: { userId: '', apiKey: '' } }).brewfather, undefined);
  t.same(configFor({ relays: [{ output: 'pump', device: 'esphome', topic: '' }] }).outputs, {}, 'half done');
});

t.test('a mistake in the form is named with its place', async (t) => {
  const relay = (more) => ({ ...REAL, relays: [...REAL.relays, { output: 'pump', ...PLUG, ...more }] });
  for (const [options, expected] of [
    [{ simulate: false }, /Relays: add primary.* or turn Simulated kettle on.\n.*Probes: add kettle/],
    [{ ...REAL, rig: 'herms' }, /add sparge.*\n.*add pump.*\n.*Probes: add sparge.*\n.*add outlet or mash/],
    [relay({ output: 'primary' }), /Relays: primary is there twice/],
    [relay({}), /Relays: outputs.pump uses relay 1 of the Tasmota device urn, and so does outputs.primary/],
    [relay({ topic: ' ' }), /Relays: outputs.pump.tasmota must be an MQTT topic/],
    [relay({ device: 'esphome' }), /Relays: outputs.pump.entity is missing/],
    [relay({ device: 'mqtt', state: 'x', selfExpiring: false }), /Relays: outputs.pump.selfExpiring must be true/],
    [{ ceiling: { kettle: '230' } }, /Highest temperatures: limits.ceiling.kettle/],
    [{ brewfather: { userId: 'me' } }, /Brewfather: brewfather.apiKey is missing/],
    [{ broker: { password: 'secret' } }, /Another broker: give its address too/],
    [{ broker: { url: 'http://192.0.2.1' } }, /Another broker: The broker's address must look like/],
  ])
    t.throws(() => configFor(options), expected);
});

t.test('from an empty Home Assistant, through the simulator, to a real kettle', { skip: noMosquitto }, async (t) => {
  const login = { username: 'addons', password: 'lent/by#the Supervisor' };
  const { port } = await startMosquitto(t, { users: { [login.username]: login.password } });
  const home = await startSupervisor(t);
  const places = { url: home.url, data: scratchFolder(), share: scratchFolder() };
  const shared = (...path) => join(places.share, 'kettled', ...path);
  const filesIn = (folder) =>
    existsSync(shared(folder)) ? readdirSync(shared(folder)).filter((name) => !name.startsWith('.')) : [];
  const csvIn = (folder) => readFileSync(shared(folder, filesIn(folder).sort()[0]), 'utf8');
  async function remoteFor(id) {
    const remote = await connect(port, { id, ...login });
    t.teardown(() => remote.close());
    await until(async () => (await remote.latest('availability')).text === 'online');
    return remote;
  }

  home.state = 'RUNNING';
  let app = startApp(t, places);
  await until(() => /Install and start the Mosquitto broker app/.test(home.notices.broker));
  t.ok(existsSync(join(places.data, 'heartbeat')), 'the watchdog leaves it to wait');
  home.state = null;
  home.mqtt = { addon: 'core_mosquitto', host: '127.0.0.1', port, ssl: false, protocol: '3.1.1', ...login };
  const simulator = await remoteFor('brewery_simulated');
  t.equal((await simulator.ok('schedule/get')).name, 'Garage Pale Ale', 'there is something to brew');
  await until(() => app.log.includes('waits for Home Assistant to start'));
  home.state = 'RUNNING';
  await until(() => /MQTT integration/.test(home.notices.integration));
  home.hasMqtt = true;
  await until(() => home.notices.dashboard);
  t.match(home.notices.dashboard, `[Open it](/${home.dashboards[0].url_path})`);
  t.same([home.notices.broker, home.notices.integration], [undefined, undefined], 'what is mended goes away');

  await simulator.ok('settings/set', { boil: { power: 55 } });
  await simulator.ok('manual/start', { target: 40, heat: true });
  await simulator.ok('stop');
  await until(() => filesIn('simulated-logs').length === 3);
  await simulator.ok('log/gravity', '1.052');
  await until(() => csvIn('simulated-logs').includes('1.052'));
  const [began] = /\d{4}-\d\d-\d\d [\d:]+/.exec(csvIn('simulated-logs'));
  t.equal(Math.round((Date.parse(`${began}Z`) - Date.now()) / 3_600_000), 14, "times are in the Supervisor's zone");
  t.equal(await app.stop(), 0);
  t.notMatch(app.log, new RegExp(`${TOKEN}|${login.password}`));

  app = startApp(t, places, { ...REAL, probes: [] });
  t.equal(await app.exited, 1);
  t.match(home.notices.stopped, /has not started[^]*Probes: add kettle/);

  const [plug, relay] = [await connect(port, login), pretendRelay(Date.now)];
  const firmware = FIRMWARE.tasmota(relay);
  t.teardown(() => plug.close());
  plug.client.on('message', (topic, text) =>
    firmware(topic, `${text}`).forEach((each) => plug.client.publish(...each)),
  );
  await plug.client.subscribeAsync('cmnd/urn/+');
  copyFileSync(join(root, 'examples/recipes/wheat-beer.yaml'), shared('recipes', 'wheat.yaml'));
  app = startApp(t, places, REAL);
  let kettle = await remoteFor('brewery');
  t.not((await kettle.ok('settings/get')).boil.power, 55, "the simulator's settings stay behind");
  t.equal((await kettle.ok('log/list')).total, 0, 'and its logs');
  await until(() => home.notices.dashboard?.includes('(/kettled-brewery)') && !home.notices.stopped);
  t.same(
    home.dashboards.map(({ show_in_sidebar }) => show_in_sidebar),
    [false, true],
    'and its dashboard leaves the sidebar',
  );
  t.equal((await simulator.latest('state')).text, '', 'and the broker');
  await until(() => app.log.includes('wheat.yaml: 1 saved'));

  await kettle.ok('schedule/set', { name: 'Tea', rests: [], boil: { minutes: 5 } });
  await kettle.ok('brew/start');
  await kettle.ok('brew/confirm');
  await until(() => relay.on);
  t.equal(await app.stop(), 0, 'an update stops it in mid-brew');
  await until(() => !relay.on);
  home.configs['kettled-brewery'].title = 'Mine';
  app = startApp(t, places, { ...REAL, relays: [...REAL.relays, { output: 'pump', ...PLUG, channel: 2 }] });
  kettle = await remoteFor('brewery');
  t.equal((await kettle.ok('state/get')).prompt.id, 'resume');
  t.same(filesIn('logs'), [], 'a brew that may go on is not finished');
  await kettle.ok('brew/confirm', 'discard');
  await until(() => filesIn('logs').length === 3);
  t.equal((await kettle.ok('log/summary')).timeKnown, true, 'the Supervisor vouches for the clock');
  await until(() => /dashboard that you edited is left as it is/.test(home.notices.dashboard));
  t.equal(home.configs['kettled-brewery'].title, 'Mine');

  rmSync(shared('logs'), { recursive: true });
  writeFileSync(shared('logs'), '');
  await kettle.ok('log/note', 'Clear');
  await until(async () => (await kettle.ok('state/get')).warnings.some(({ id }) => id === 'shared-logs'));
  t.equal(await app.stop(), 0);
});
