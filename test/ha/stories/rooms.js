// Actions on a whole area, floor, label or device, and what a voice assistant may do.
import { setTimeout as sleep } from 'node:timers/promises';
import { Kettled, PALE_ALE } from '../kettled.js';
import { until } from '../support.js';

const ACTIONS = [
  ['homeassistant', 'turn_on'],
  ['switch', 'turn_on'],
  ['climate', 'turn_on'],
  ['climate', 'set_hvac_mode', { hvac_mode: 'heat' }],
  ['climate', 'set_temperature', { temperature: 95, hvac_mode: 'heat' }],
  ['number', 'set_value', { value: 60 }],
  ['select', 'select_next'],
];
/** These may stop the kettle, and do nothing else. */
const STOPPERS = [
  ['homeassistant', 'turn_off'],
  ['homeassistant', 'toggle'],
  ['button', 'press'],
];
const MODES = {
  idle: [],
  manual: [['manual/start', { target: 60 }]],
  'manual with heat': [['manual/start', { target: 60, heat: true, sparge: true, pump: true }]],
  autotune: [['autotune/start', { target: 60 }]],
  'a question': [['brew/start']],
  'a brew': [['brew/start'], ['brew/confirm'], ['brew/skip']],
  'a paused brew': [['brew/start'], ['brew/confirm'], ['brew/skip'], ['brew/pause']],
  'a stopped brew': [['brew/start'], ['brew/confirm'], ['brew/skip'], ['stop']],
};

/** Puts a kettle's device in an area on a floor, and a label on it. Returns each way to target it. */
async function moveIn(home, id) {
  const name = `Room of ${id}`;
  const { floor_id } = await home.ask('config/floor_registry/create', { name });
  const { area_id } = await home.ask('config/area_registry/create', { name, floor_id });
  const { label_id } = await home.ask('config/label_registry/create', { name });
  const entities = await home.entitiesOf(id);
  const [{ device_id }] = entities;
  await home.ask('config/device_registry/update', { device_id, area_id, labels: [label_id] });
  return { entities, name, label_id, targets: [{ area_id }, { floor_id }, { label_id }, { device_id }] };
}

/** Waits until kettled has had all that Home Assistant has sent, by sending one thing more the same way. */
async function delivered(home, kettle) {
  const reply = kettle.replyTo('settings/get');
  await home.ask('call_service', {
    domain: 'mqtt',
    service: 'publish',
    service_data: { topic: `kettled/${kettle.id}/cmd/settings/get`, payload: '{}' },
  });
  await reply;
}

async function standing(kettle) {
  const { mode, stage, prompt, paused, extended, manual, target } = await kettle.state();
  const [settings, schedule] = [await kettle.send('settings/get'), await kettle.send('schedule/get')];
  return { mode, stage, prompt, paused, extended, manual, target, settings, schedule };
}

const act = (home, [domain, service, service_data], target) =>
  home.ask('call_service', { domain, service, service_data, target });
const say = (home, name, slots) =>
  home.post('/api/intent/handle', {
    name,
    data: { ...slots, domain: ['switch', 'climate', 'button'] },
    assistant: 'conversation',
  });

async function enter(home, kettle, mode) {
  await kettle.send('stop');
  await kettle.send('brew/abort').catch(() => undefined);
  for (const command of MODES[mode]) await kettle.send(...command);
  await kettle.step(5);
  await home.shows(`switch.${kettle.id}_running`, /^(idle|a stopped)/.test(mode) ? 'off' : 'on');
  return standing(kettle);
}

async function everyMode(t, { home, kettle }) {
  await kettle.send('schedule/set', PALE_ALE);
  await home.allAvailable(kettle);
  const { entities, name, label_id, targets } = await moveIn(home, 'brewery');
  for (const { entity_id } of entities)
    await home.ask('config/entity_registry/update', { entity_id, labels: [label_id] });

  for (const mode of Object.keys(MODES)) {
    const before = await enter(home, kettle, mode);
    for (const target of targets) for (const action of ACTIONS) await act(home, action, target);
    await say(home, 'HassTurnOn', { area: name });
    await say(home, 'HassClimateSetTemperature', { area: name, temperature: 95 });
    await delivered(home, kettle);
    t.same(await standing(kettle), before, `${mode}: turning on changes nothing`);

    for (const [index, action] of STOPPERS.entries()) {
      await enter(home, kettle, mode);
      await act(home, action, targets[index]);
      await delivered(home, kettle);
      const { onSeconds, state } = await kettle.send('sim/step', { seconds: 10 });
      const on = Object.keys(onSeconds).filter((output) => output !== 'buzzer' && onSeconds[output] > 0);
      t.same(
        [on, state.stage],
        [[], before.mode === 'auto' ? before.stage : 'idle'],
        `${mode}: ${action.join('.')} stops it`,
      );
    }
  }
  await enter(home, kettle, 'idle');
}

/** The kettle as the first release announced it: no switch for the room, and only settings in a category. */
function asReleased({ cmps, ...device }) {
  const released = ([key, component]) => [
    key,
    { ...component, visible_by_default: undefined, ...(!key.startsWith('setting_') && { entity_category: undefined }) },
  ];
  const kept = Object.entries(cmps).filter(([key]) => key !== 'running');
  return JSON.stringify({ ...device, cmps: Object.fromEntries(kept.map(released)) });
}

async function upgrade(t, { home, kettle }) {
  const topic = 'homeassistant/device/cellar/config';
  const old = asReleased(kettle.discovery).replaceAll('brewery', 'cellar').replace('"Brewery"', '"Cellar"');
  kettle.client.publish(topic, old, { retain: true });
  const element = 'switch.cellar_manual_primary';
  await home.shows(element, 'unavailable');
  const { name, targets } = await moveIn(home, 'cellar');
  await home.ask('config/entity_registry/update', { entity_id: element, name: 'Mine' });
  // A voice assistant that has once looked at an entity keeps it.
  await say(home, 'HassTurnOff', { area: name });
  const exposed = async () => element in (await home.ask('homeassistant/expose_entity/list')).exposed_entities;
  const entry = () => home.ask('config/entity_registry/get', { entity_id: element });
  t.same([await exposed(), (await entry()).entity_category], [true, null], 'the old entities are within reach');

  const cellar = await new Kettled('cellar', kettle.port, { joins: true, account: kettle.account }).start();
  t.teardown(() => cellar.stop());
  await cellar.send('schedule/set', PALE_ALE);
  await until('the category', async () => (await entry()).entity_category === 'config');
  await sleep(2000);
  await home.allAvailable(cellar);
  t.equal((await entry()).name, 'Mine', 'an entity keeps what its owner gave it');
  const before = await enter(home, cellar, 'manual');
  for (const target of targets) for (const action of ACTIONS) await act(home, action, target);
  t.match(cellar.install(home), { status: 0, stdout: 'out of reach of labels and voice assistants' });
  await say(home, 'HassTurnOn', { area: name });
  await delivered(home, cellar);
  t.same(await standing(cellar), before);
  t.notOk(await exposed());
  await cellar.send('stop');
}

export const rooms = [
  ['in every mode, a room that is turned on starts nothing, and one that is turned off stops all', everyMode],
  ['entities that an earlier kettled left in a room go out of its reach too', upgrade],
];
