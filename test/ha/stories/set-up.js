import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listSettings, settingAt } from '../../../dist/service/core/settings/settings.js';
import { Kettled, PALE_ALE } from '../kettled.js';
import { until } from '../support.js';

export async function appears(t, { home, kettle }) {
  await kettle.step(5);
  home.entry = await home.joinBroker(kettle.port, kettle.account);
  await home.shows('sensor.brewery_stage', 'idle', 120);
  const entities = await home.allAvailable(kettle);
  t.comment(`${entities.length} entities, ${entities.filter((each) => each.disabled_by).length} of them disabled`);
  t.equal(new Set(entities.map((each) => each.device_id)).size, 1, 'one device');
  const { entries } = JSON.parse(await until('the entry to be saved', () => savedEntries(home))).data;
  t.equal(entries.find(({ domain }) => domain === 'mqtt').data.protocol, '5', 'MQTT 5', {
    skip: !home.offersMqtt5 && 'this release keeps the protocol among its advanced options',
  });
}

function savedEntries(home) {
  const text = readFileSync(join(home.dir, '.storage/core.config_entries'), 'utf8');
  return text.includes('"mqtt"') && text;
}

export async function installs(t, { home, kettle }) {
  t.match(kettle.install(home), { status: 0, stdout: /in the sidebar: http:.*kettled-brewery\n[^\n]*Blueprints\.\n$/ });
  await home.shows('script.brewery_paste_recipe', 'off');
  t.match(kettle.install(home), { status: 0, stdout: 'up to date' });
  t.match(kettle.install(home, '--token', 'wrong'), { status: 1, stderr: 'refused the token' });

  const url_path = 'kettled-brewery';
  const saved = () => home.ask('lovelace/config', { url_path });
  const rename = (entity_id, new_entity_id) => home.ask('config/entity_registry/update', { entity_id, new_entity_id });
  await rename('sensor.brewery_power', 'sensor.watts');
  t.match(kettle.install(home), { status: 0, stdout: 'updated' });
  t.match(JSON.stringify(await saved()), '"sensor.watts"', 'it follows a renamed entity');
  await rename('sensor.watts', 'sensor.brewery_power');

  await home.ask('lovelace/config/save', { url_path, config: { ...(await saved()), title: 'Mine' } });
  t.match(kettle.install(home), { status: 1, stderr: '--replace' });
  t.equal((await saved()).title, 'Mine', 'an edited dashboard is kept');
  t.match(kettle.install(home, '--replace'), { status: 0, stdout: 'updated' });
  t.equal((await saved()).title, 'Brewery');
}

/** Another value that the entity offers. */
function change({ entity_id, state, attributes }) {
  if (entity_id.startsWith('switch.')) return ['toggle', {}, state === 'on' ? 'off' : 'on'];
  if (entity_id.startsWith('select.')) {
    const option = attributes.options.find((each) => each !== state);
    return ['select_option', { option }, option];
  }
  const value = Number(state) === attributes.min ? attributes.max : attributes.min;
  return ['set_value', { value }, new RegExp(`^${value}(\\.0)?$`)];
}

async function everySetting(t, { home, kettle }) {
  const entities = (await home.entitiesOf('brewery')).filter(({ unique_id }) => unique_id.includes('.setting_'));
  await home.enable(entities.filter((each) => each.disabled_by).map((each) => each.entity_id));
  await home.allAvailable(kettle);

  const before = await kettle.send('settings/get');
  // The sparge thermostat is refused until its probe has been changed along with the others.
  const isSelect = ({ entity_id }) => entity_id.startsWith('select.');
  for (const { entity_id } of entities.toSorted((one, other) => isSelect(other) - isSelect(one))) {
    await home.shows(entity_id, /^(?!unknown)/);
    const [service, data, expected] = change(home.states.get(entity_id));
    await home.call(entity_id, service, data);
    await home.shows(entity_id, expected);
  }
  const after = await kettle.send('settings/get');
  const paths = listSettings(['kettle', 'sparge']).map(({ path }) => path);
  t.same(
    paths.filter((path) => settingAt(before, path) === settingAt(after, path)),
    [],
    `all ${paths.length} changed`,
  );
  await kettle.send('settings/set', before);
}

async function thermostat(t, { home, kettle }) {
  const climate = 'climate.brewery_kettle';
  await home.call(climate, 'set_temperature', { temperature: 40 });
  await until('the target', () => home.attributes(climate).temperature === 40);
  await home.call('switch.brewery_manual_primary', 'turn_on');
  await home.shows('sensor.brewery_refusal', /manual mode/);
  await home.call(climate, 'turn_on');
  await home.shows('sensor.brewery_refusal', /set the thermostat to Heat/);
  t.match(home.attributes('event.brewery_refused'), { command: 'thermostat/mode', code: 'forbidden' });
  t.equal((await kettle.step(5)).mode, 'idle', 'neither a target nor "turn on" starts heat');

  await home.call(climate, 'set_hvac_mode', { hvac_mode: 'heat' });
  await home.shows(climate, 'heat');
  t.match(await kettle.step(5), { mode: 'manual', target: 40, outputs: { primary: true } });
  await home.shows('binary_sensor.brewery_heating_primary', 'on');
  await home.shows('sensor.brewery_refusal', 'unknown');
  for (const name of ['pump', 'manual_secondary', 'manual_sparge', 'manual_pump_rests']) {
    await home.call(`switch.brewery_${name}`, 'turn_on');
    await home.shows(`switch.brewery_${name}`, 'on');
  }
  await home.call('number.brewery_manual_minutes', 'set_value', { value: 20 });
  await home.shows('number.brewery_manual_minutes', '20');
  await home.call(climate, 'turn_off');
  await home.shows(climate, 'off');
  await home.shows('binary_sensor.brewery_heating_primary', 'off');
  t.match(await kettle.step(1), {
    mode: 'idle',
    outputs: { primary: false, secondary: false, sparge: false, pump: false },
  });
  await home.call('button.brewery_start_autotune', 'press');
  await home.shows('sensor.brewery_mode', 'autotune');
  await home.call('button.brewery_stop', 'press');
  await home.shows('sensor.brewery_mode', 'idle');
}

const beerXml = (name) =>
  `<RECIPE><NAME><![CDATA[${name}]]></NAME><BOIL_TIME>60</BOIL_TIME>` +
  `<HOPS><HOP><NAME><![CDATA[${name}]]></NAME><AMOUNT>0.02</AMOUNT><USE>Boil</USE><TIME>60</TIME></HOP></HOPS>` +
  '<MASH><MASH_STEPS><MASH_STEP><STEP_TEMP>67</STEP_TEMP><STEP_TIME>60</STEP_TIME></MASH_STEP></MASH_STEPS></MASH></RECIPE>';

async function recipes(t, { home, kettle }) {
  const select = 'select.brewery_recipe';
  const names = [
    '{{ 7 * 7 }} {% raw',
    'None',
    'unavailable',
    '123',
    "b'stout'",
    'Ale #1/+ "ü" 麦酒 🍺',
    '{"name":"123"}',
  ];
  for (const { name } of await kettle.send('recipe/list')) await kettle.send('recipe/delete', { name });
  await kettle.send('schedule/set', PALE_ALE);
  await kettle.send('recipe/import', `<RECIPES>${names.map(beerXml).join('')}</RECIPES>`);
  await until('the recipes', () => home.attributes(select).options.length === names.length);
  for (const option of home.attributes(select).options) {
    await home.call(select, 'select_option', { option });
    await home.shows(select, option);
    await home.shows('sensor.brewery_schedule', option);
    t.equal((await kettle.send('schedule/get')).name, option.replace('\u2060', ''));
  }
  await until('the second rest to go', () => !home.states.has('number.brewery_schedule_rest_2_minutes'));
  for (const name of names) await kettle.send('recipe/delete', { name });
  await until('the list to empty', () => home.attributes(select).options.length === 0);

  await home.call('button.brewery_new_schedule', 'press');
  await home.shows('sensor.brewery_schedule', 'Single infusion');
  await home.call('number.brewery_schedule_rests', 'set_value', { value: 2 });
  await home.shows('number.brewery_schedule_rest_2_minutes', '15.0');
  await home.call('number.brewery_schedule_rest_2_temperature', 'set_value', { value: 71.5 });
  await home.shows('number.brewery_schedule_rest_2_temperature', '71.5');
  t.same((await kettle.send('schedule/get')).rests[1], { temperature: 71.5, minutes: 15 });
}

async function fahrenheit(t, { home, kettle: { port, account } }) {
  // A sensor keeps the unit that it was first seen in, so this kettle is a new one.
  await home.ask('config/core/update', { unit_system: 'us_customary' });
  const kettle = await new Kettled('ranch', port, { joins: true, account }).start();
  t.teardown(() => Promise.all([kettle.stop(), home.ask('config/core/update', { unit_system: 'metric' })]));
  await kettle.step(5);
  await kettle.send('schedule/set', PALE_ALE);
  const rest = 'number.ranch_schedule_rest_1_temperature';
  await home.shows(rest, '150.8');
  await home.call(rest, 'set_value', { value: 152 });
  await home.shows(rest, '152.0');
  t.equal((await kettle.send('schedule/get')).rests[0].temperature.toFixed(2), '66.67');
  await home.shows('number.ranch_setting_boil_temperature', '210.2');

  const offset = 'number.ranch_setting_probes_offsets_kettle';
  await home.enable([offset]);
  await home.allAvailable(kettle);
  await home.shows(offset, '0.0');
  await home.ask('config/entity_registry/update', {
    entity_id: offset,
    options_domain: 'number',
    options: { unit_of_measurement: '°F' },
  });
  await until('°F', () => home.attributes(offset).unit_of_measurement === '°F');
  await home.call(offset, 'set_value', { value: 0.9 });
  await home.shows(offset, '0.9');
  t.equal((await kettle.send('settings/get')).probes.offsets.kettle, 0.5, 'an offset scales, and does not shift by 32');

  await home.call('climate.ranch_kettle', 'set_temperature', { temperature: 104, hvac_mode: 'heat' });
  const { temperature } = await kettle.becomes('40 °C', (state) => state.target === 40 && state);
  await home.shows('sensor.ranch_target', /^104(\.0)?$/);
  t.ok(Math.abs(home.state('sensor.ranch_temperature') - (temperature * 1.8 + 32)) < 0.2, 'the reading is in °F');
  await kettle.send('stop');
}

export const setUp = [
  ['every setting can be changed from its entity', everySetting],
  ['the thermostat heats when it is set to Heat, and at no other time', thermostat],
  ['recipes with awkward names can be chosen, and a schedule made without one', recipes],
  ['a household in °F sees and sets the right values', fahrenheit],
];
