// What is announced. Whether Home Assistant takes it, and what its templates give, is tested in test/ha.
import { readFileSync, writeFileSync } from 'node:fs';
import { mock } from 'node:test';
import t from 'tap';
import { parse } from 'yaml';
import { dashboardYaml } from '../../dist/homeassistant/dashboard/dashboard.js';
import { keyOfName } from '../../dist/homeassistant/names.js';
import { literal } from '../../dist/homeassistant/text.js';
import { listSettings } from '../../dist/service/core/settings/settings.js';
import { Store } from '../../dist/service/store/store.js';
import { PALE_ALE, memoryStore, relay } from '../helpers/kettle.js';
import { cliHere as cli } from '../helpers/cli-here.js';
import { scratchFolder, startService } from '../helpers/process.js';
import { DISCOVERY, announcedKettle, fullKettle } from './support.js';

const BARE = { fittings: { primary: relay(2000) } };
const live = (components) => Object.entries(components).filter(([, { unique_id }]) => unique_id);
const keys = (components) => live(components).map(([key]) => key);

t.test('one retained device, with only the root keys that Home Assistant knows', async (t) => {
  const kettle = await announcedKettle(t);
  const discovery = await kettle.discovery();
  t.same(Object.keys(discovery), ['dev', 'o', 'availability_topic', 'cmps']);
  t.notOk(Object.values(discovery.dev).includes(null));
  t.match(kettle.sent(DISCOVERY), [{ retain: true }]);
  t.equal(kettle.sent(DISCOVERY).length, 1);
});

t.test('no entity that was ever released changes its id or its platform', async (t) => {
  const components = await (await fullKettle(t)).components();
  const released = readFileSync(new URL('released.txt', import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const now = live(components).map(([key, { p, unique_id, default_entity_id }]) => {
    if (unique_id !== `kettled.brewery.${key}` || default_entity_id !== `${p}.brewery_${key}`) t.fail(key);
    return `${p}.${key}`;
  });
  t.same(
    released.filter((line) => !now.includes(line)),
    [],
  );
  t.same(['mash', 'Mash', 'mash-tun', 'mash_tun'].map(keyOfName), [
    'mash',
    'mash_bae224',
    'mash_tun_c73b65',
    'mash_tun',
  ]);
});

t.test('every setting is a configuration entity, and the rare ones start disabled', async (t) => {
  const components = live(await (await announcedKettle(t)).components());
  const settings = components.filter(([key]) => key.startsWith('setting_')).map(([, component]) => component);
  t.same(
    settings.map(({ name, entity_category, enabled_by_default = true }) => [name, entity_category, enabled_by_default]),
    listSettings(['kettle', 'sparge']).map(({ field }) => [field.label, 'config', !field.rare]),
  );
  t.match(
    settings.find(({ name }) => name === 'Offset kettle'),
    { device_class: 'temperature_delta' },
  );
});

t.test('a room or a voice assistant reaches only a few controls, none of which starts anything', async (t) => {
  const controls = live(await (await fullKettle(t)).components()).filter(([, component]) =>
    /command_topic/.test(Object.keys(component)),
  );
  t.same(
    controls.filter(([, each]) => !each.entity_category || each.visible_by_default !== false).map(([key]) => key),
    ['running', 'pause', 'stop', 'note', 'gravity'],
  );
});

t.test('after an upgrade Home Assistant is asked to load the entities afresh, until it has surely heard', async (t) => {
  const dir = scratchFolder();
  const data = { choices: { target: 50, delayMinutes: 60, readyAt: '07:00' }, announced: null };
  writeFileSync(`${dir}/homeassistant.json`, JSON.stringify({ version: 1, data }));
  const kettle = await announcedKettle(t, { store: await Store.open(dir, () => {}) });
  const asked = () => kettle.sent(DISCOVERY).filter(({ payload }) => payload === '{"migrate_discovery":true}');
  t.same(
    asked().map(({ retain = false }) => retain),
    [false],
  );
  t.equal(kettle.view().target, 50);
  for (const birth of ['first', 'second']) {
    kettle.link.deliver('homeassistant/status', 'online');
    t.ok(await kettle.components(), `announced after the ${birth} birth`);
  }
  t.equal(asked().length, 2);
});

t.test('every button sends something that its command understands', async (t) => {
  const kettle = await fullKettle(t);
  for (const [key] of live(await kettle.components()).filter(([, { p }]) => p === 'button')) {
    t.match(await kettle.press(key).then(({ code = 'ok' }) => code), /^(ok|wrong-state)$/, key);
  }
});

t.test('a rig is offered only what it has', async (t) => {
  const bare = await announcedKettle(t, { ...BARE, config: { simulate: false, inputs: { stop: {} } } });
  const offered = keys(await bare.components());
  t.same(
    offered.filter((key) => /pump|secondary|buzzer|silence|low_water|(ing|manual|answer)_sparge/.test(key)),
    [],
  );
  t.ok(offered.includes('alarm_stop_button'));
  t.notOk(offered.includes('recipe'), 'nor a command that is not in the table');
});

t.test('each rig names its own heaters, and Heat leaves an empty boil kettle cold', async (t) => {
  const fittings = (...outputs) =>
    Object.fromEntries(['primary', 'pump', ...outputs].map((output) => [output, relay(2000)]));
  for (const [rig, heater, name] of [
    ['rims', 'tube', 'Tube heater'],
    ['herms', 'sparge', 'Tank heater'],
  ]) {
    const kettle = await announcedKettle(t, { rig, fittings: fittings(heater, 'chiller') });
    t.match(await kettle.components(), {
      [`heating_${heater}`]: { name: `${name} heating` },
      manual_primary: { name: 'Manual boil element' },
      chiller: { p: 'binary_sensor' },
    });
    await kettle.press('start_manual');
    await kettle.ok('thermostat/mode', 'heat');
    t.match(kettle.state.manual, { [heater]: true, primary: false });
    t.equal(kettle.view().thermostat.mode, 'heat');
  }
});

t.test('what the rig no longer has is removed, also after further restarts', async (t) => {
  const store = memoryStore();
  await announcedKettle(t, { store });
  for (const start of ['first', 'second']) {
    t.same((await (await announcedKettle(t, { store, ...BARE })).components()).pump, { p: 'switch' }, `${start} start`);
  }
  t.match((await (await announcedKettle(t, { store })).components()).pump, { unique_id: String }, 'and can come back');
});

t.test("with a new data folder, the broker's copy says what to remove", async (t) => {
  const [{ payload }] = (await announcedKettle(t)).sent(DISCOVERY);
  const kettle = await announcedKettle(t, BARE);
  for (const junk of ['{', '{"cmps":{"x":{"p":"nonsense"}}}']) kettle.link.deliver(DISCOVERY, junk, { retained: true });
  t.notOk((await kettle.components()).x);
  kettle.link.deliver(DISCOVERY, payload, { retained: true });
  t.same((await kettle.components()).pump, { p: 'switch' });
});

t.test("the schedule's entities follow its shape, and a changed value announces nothing", async (t) => {
  const kettle = await announcedKettle(t, { schedule: PALE_ALE });
  await kettle.ok('homeassistant/rests', '3');
  t.match((await kettle.components()).schedule_rest_3_minutes, {
    command_topic: 'kettled/brewery/cmd/homeassistant/edit/rests.2.minutes',
  });
  const count = kettle.sent(DISCOVERY).length;
  await kettle.ok('schedule/set/rests.2.minutes', '20');
  await kettle.discovery();
  t.equal(kettle.sent(DISCOVERY).length, count);
  await kettle.ok('schedule/set', { boil: { minutes: 30 } });
  t.same(
    keys(await kettle.components()).filter((key) => key.startsWith('schedule_')),
    ['schedule_rests', 'schedule_boil_minutes'],
  );
});

t.test("users' names reach no template and no topic", async (t) => {
  const kettle = await fullKettle(t);
  const name = "{{ zzz }}'+/#";
  kettle.engine.retain('recipes', [name, 'none']);
  await kettle.ok('schedule/set', { name, boil: { minutes: 60, additions: [{ name, minutes: 5 }] } });
  const components = await kettle.components();
  t.same(components.recipe.options, [name, 'none\u2060']);
  const options = Object.values(components).flatMap((component) => Object.entries(component));
  t.same(
    options
      .filter(([, value]) => String(value).includes('zzz'))
      .map(([option]) => option)
      .sort(),
    ['name', 'options', 'options'],
  );
  t.equal(literal("a'}}"), "'a\\U00000027\\U0000007d\\U0000007d'");
});

t.test('it is announced again, and then the state, when Home Assistant starts or blanks it', async (t) => {
  mock.timers.enable({ apis: ['setTimeout'] });
  t.teardown(() => mock.timers.reset());
  const kettle = await announcedKettle(t, { schedule: PALE_ALE });
  const pass = (seconds) => Array.from({ length: seconds }, () => mock.timers.tick(1000));
  pass(2);
  for (const [topic, payload] of [
    ['homeassistant/status', 'online'],
    [DISCOVERY, ''],
  ]) {
    kettle.link.published.length = 0;
    for (let times = 0; times < 100; times++) kettle.link.deliver(topic, payload);
    pass(2);
    t.same(
      kettle.link.published.map((message) => message.topic),
      [
        DISCOVERY,
        ...['state', 'settings', 'schedule', 'homeassistant', 'homeassistant/fields'].map(
          (name) => `kettled/brewery/${name}`,
        ),
      ],
    );
  }
});

t.test('switching it off, or changing the prefix, takes the old device away', async (t) => {
  const restarted = async (config) => {
    const store = memoryStore();
    await announcedKettle(t, { store });
    return announcedKettle(t, { store, config });
  };
  const off = await restarted({ homeassistant: { enabled: false, prefix: 'homeassistant' } });
  t.match(off.link.published, [{ topic: DISCOVERY, payload: /^$/, retain: true }]);
  t.equal(off.link.published.length, 1);
  const moved = await restarted({ homeassistant: { enabled: true, prefix: 'ha' } });
  t.equal(moved.sent(DISCOVERY)[0].payload, '');
  t.ok(await moved.discovery('ha/device/brewery/config'));
  const copy = await restarted({ id: 'shed' });
  t.same(copy.sent(DISCOVERY), [], 'but a copy of the data folder leaves the first kettle alone');
  t.notMatch(JSON.stringify(await copy.discovery('homeassistant/device/shed/config')), 'brewery');
});

t.test('the dashboard has built-in cards, shows announced entities, and asks before skip and abort', async (t) => {
  for (const options of [{}, BARE]) {
    const kettle = await fullKettle(t, options);
    const text = dashboardYaml({ ...kettle.engine.info(), name: 'Kettle' });
    const announced = live(await kettle.components()).map(([, component]) => component.default_entity_id);
    const shown = text.match(/\w+\.brewery_\w+/g).filter((id) => !/_schedule_|^script/.test(id));
    t.same(
      shown.filter((id) => !announced.includes(id)),
      [],
    );
    t.notMatch(text, 'custom:');
    const cards = parse(text, { version: '1.1' }).views.flatMap(({ sections }) =>
      sections.flatMap(({ cards }) => cards),
    );
    const asks = (key) => {
      const { tap_action, icon_tap_action } = cards.find(({ entity }) => entity === `button.brewery_${key}`);
      return Boolean(tap_action.confirmation && icon_tap_action.confirmation);
    };
    t.same(['skip', 'abort', 'answer_resume_discard', 'stop'].map(asks), [true, true, true, false]);
  }
});

t.test('the command prints for the running kettle, or else for the config file', async (t) => {
  const service = await startService();
  const running = await cli(['homeassistant', 'dashboard', '--port', service.port, '--data', service.data]);
  await service.stop();
  t.match(parse(running.stdout).views[0], { title: 'Brew' });
  t.match(running.stdout, 'sensor.brewery_probe_sparge');
  const flags = ['--port', service.port, '--data', service.data];
  t.match(await cli(['homeassistant', 'dashboard', ...flags]), { status: 1, stdout: /^$/ });
  const config = `${service.data}/shed.yaml`;
  writeFileSync(config, 'id: shed\noutputs:\n  primary: { gpio: 17 }\n');
  const configured = await cli(['homeassistant', 'dashboard', '--config', config, ...flags]);
  t.match(configured, { status: 0, stdout: 'climate.shed_kettle', stderr: 'follows the config file' });
  t.notMatch(configured.stdout, 'pump');
  t.match((await cli(['homeassistant', 'blueprint'])).stdout, /^blueprint:/);
});
