// What the kettle shows.
import { EVENT_TYPES, PROMPT_CHOICES, STAGES } from '../../service/api/types.js';
import type { AlarmId } from '../../service/api/types.js';
import { REFUSED_TOPIC, VIEW_TOPIC, keyOfPath, probeKey } from '../names.js';
import { literal } from '../text.js';
import { TEMPERATURE, attributes, entity, icon, isOn, shows, showsView } from './entity.js';
import type { Entity, Kettle, Options } from './entity.js';
import { automaticOutputsOf, heatersOf } from './rig.js';

const ALARM_NAMES: Record<AlarmId, string> = {
  'probe-lost': 'Probe lost',
  'no-rise': 'No temperature rise',
  'dry-fire': 'Dry fire',
  'stuck-relay': 'Stuck relay',
  'over-temperature': 'Over temperature',
  'low-water': 'Low water',
  'stop-button': 'Stop button',
  'heat-timeout': 'Heat timeout',
  'output-fault': 'Output fault',
};

const READING: Options = { ...TEMPERATURE, state_class: 'measurement', suggested_display_precision: 1 };
const ENERGY: Options = {
  device_class: 'energy',
  state_class: 'total_increasing',
  unit_of_measurement: 'kWh',
  suggested_display_precision: 1,
};
const DIAGNOSTIC: Options = { entity_category: 'diagnostic' };
const TIME: Options = { device_class: 'timestamp' };
const PROBLEM: Options = { device_class: 'problem' };

const DUE = "value_json.additions | selectattr('status', 'eq', 'due') | map(attribute='id') | list";

const oneOf = (options: readonly string[]): Options => ({ device_class: 'enum', options });
const sensor = (key: string, name: string, ...options: Options[]): Entity => entity('sensor', key, name, ...options);
const texts = (list: string): string => `value_json.${list} | map(attribute='text') | join(' ')`;

function readings(kettle: Kettle): Entity[] {
  const { probes, watts = {} } = kettle;
  return [
    sensor(
      'temperature',
      'Temperature',
      READING,
      showsView('temperature'),
      attributes('state', "{'probe': value_json.probe}"),
    ),
    sensor('target', 'Target', TEMPERATURE, icon('target'), shows('state', 'value_json.target'), {
      suggested_display_precision: 1,
    }),
    ...probes.map((name) =>
      sensor(probeKey(name), `Probe ${name}`, READING, showsView(`probes.get('${probeKey(name)}')`)),
    ),
    sensor('power', 'Power', icon('flash'), showsView('power'), {
      unit_of_measurement: '%',
      state_class: 'measurement',
    }),
    ...(Object.keys(watts).length > 0 ? [sensor('energy', 'Energy', showsView('kwh'), ENERGY)] : []),
    ...automaticOutputsOf(kettle).map(({ output, key, name, symbol }) =>
      entity('binary_sensor', key, name, icon(symbol), isOn('state', `value_json.outputs.get('${output}')`)),
    ),
    ...heatersOf(kettle).map(({ heater, name }) =>
      entity(
        'binary_sensor',
        `heating_${heater}`,
        `${name} heating`,
        icon('heating-coil'),
        isOn(VIEW_TOPIC, `value_json.heating.${heater}`),
      ),
    ),
  ];
}

function progress({ id }: Kettle): Entity[] {
  const prompt = (field: string, otherwise: string): string =>
    `value_json.prompt.${field} if value_json.prompt else ${otherwise}`;
  return [
    sensor('status', 'Status', icon('information-outline'), showsView('summary')),
    sensor(
      'mode',
      'Mode',
      icon('tune'),
      oneOf(['idle', 'manual', 'auto', 'autotune']),
      shows('state', 'value_json.mode'),
    ),
    sensor('stage', 'Stage', icon('stairs'), oneOf(STAGES), shows('state', 'value_json.stage')),
    entity('binary_sensor', 'paused', 'Paused', icon('pause'), isOn('state', 'value_json.paused')),
    sensor(
      'timer',
      'Timer',
      icon('timer-outline'),
      oneOf(['off', 'waiting', 'running', 'paused', 'overtime']),
      shows('state', "value_json.timer.state if value_json.timer else 'off'"),
    ),
    sensor('timer_start', 'Timer start', TIME, showsView('timerStartAt')),
    sensor('timer_end', 'Timer end', TIME, showsView('timerEndAt')),
    sensor(
      'time_left',
      'Time left',
      icon('timer-sand'),
      showsView('minutes.left'),
      attributes(VIEW_TOPIC, 'value_json.minutes'),
      {
        unit_of_measurement: 'min',
      },
    ),
    sensor('target_time', 'At target', TIME, showsView('targetAt')),
    sensor('prompt_time', 'Needs you next', TIME, showsView('promptAt')),
    sensor('brew_end', 'Brew end', TIME, showsView('endAt')),
    // With these attributes the blueprint needs nothing else to ask the question and send the answer.
    sensor(
      'prompt',
      'Prompt',
      icon('chat-question-outline'),
      shows('state', prompt('text[:255]', 'None')),
      attributes(
        'state',
        `{'prompt': ${prompt('id', 'None')}, 'choices': ${prompt('choices', '[]')}, 'mode': value_json.mode, 'due': ${DUE}, 'kettle': ${literal(id)}}`,
      ),
    ),
    sensor(
      'prompt_id',
      'Prompt id',
      icon('chat-question-outline'),
      oneOf(['off', ...Object.keys(PROMPT_CHOICES)]),
      shows('state', prompt('id', "'off'")),
      DIAGNOSTIC,
    ),
    sensor(
      'next_addition',
      'Next addition',
      icon('hops'),
      showsView('additions.next'),
      attributes(VIEW_TOPIC, "{'waiting': value_json.additions.waiting}"),
    ),
    sensor('next_addition_time', 'Next addition time', TIME, showsView('additions.nextAt')),
    sensor('addition_due', 'Addition due', icon('hops'), showsView('additions.due')),
    entity('image', 'chart', 'Chart', { image_topic: 'chart', content_type: 'image/svg+xml' }),
    entity(
      'event',
      'event',
      'Event',
      icon('bell-outline'),
      shows('event', 'dict(value_json, event_type=value_json.type) | to_json'),
      {
        event_types: EVENT_TYPES,
      },
    ),
  ];
}

function trouble({ alarms }: Kettle): Entity[] {
  return [
    entity(
      'binary_sensor',
      'alarm',
      'Alarm',
      PROBLEM,
      isOn('state', 'value_json.alarms'),
      attributes('state', `{'text': ${texts('alarms')}, 'alarms': value_json.alarms | map(attribute='id') | list}`),
    ),
    ...alarms.map((id) =>
      entity(
        'binary_sensor',
        `alarm_${keyOfPath(id)}`,
        ALARM_NAMES[id],
        PROBLEM,
        isOn('state', `'${id}' in value_json.alarms | map(attribute='id') | list`),
        DIAGNOSTIC,
      ),
    ),
    entity(
      'binary_sensor',
      'warning',
      'Warning',
      PROBLEM,
      isOn('state', 'value_json.warnings'),
      attributes('state', `{'text': ${texts('warnings')}}`),
    ),
    entity(
      'binary_sensor',
      'presence_wanted',
      'Waits for someone',
      icon('account-question-outline'),
      DIAGNOSTIC,
      isOn(VIEW_TOPIC, 'value_json.presenceWanted'),
    ),
    sensor(
      'refusal',
      'Refusal',
      icon('cancel'),
      showsView('refusal'),
      attributes(VIEW_TOPIC, "{'text': value_json.refusalText}"),
    ),
    sensor(
      'notice',
      'Notice',
      icon('check'),
      DIAGNOSTIC,
      shows(VIEW_TOPIC, 'value_json.notice[:255] if value_json.notice else None'),
      attributes(VIEW_TOPIC, "{'text': value_json.notice, 'kind': value_json.noticeKind}"),
    ),
    entity('event', 'refused', 'Command refused', icon('cancel'), {
      state_topic: REFUSED_TOPIC,
      event_types: ['refused'],
    }),
  ];
}

function diagnostics(): Entity[] {
  return [
    sensor('version', 'Version', icon('tag-outline'), DIAGNOSTIC, shows('info', 'value_json.version')),
    entity('binary_sensor', 'connection', 'Connection', DIAGNOSTIC, {
      device_class: 'connectivity',
      state_topic: 'availability',
      payload_on: 'online',
      payload_off: 'offline',
      // It is off, not unavailable, when the kettle has gone.
      availability_template: "{{ 'online' }}",
    }),
  ];
}

export const statusEntities = (kettle: Kettle): Entity[] => [
  ...readings(kettle),
  ...progress(kettle),
  ...trouble(kettle),
  ...diagnostics(),
];
