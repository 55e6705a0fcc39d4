// What the brewer presses. Whatever sets a brew going is a button, which no scene can reach.
import { PROMPT_CHOICES } from '../../service/api/types.js';
import type { PromptId } from '../../service/api/types.js';
import { SCHEDULE_LIMITS } from '../../service/core/brew/schedule.js';
import { LONGEST_DELAY_MINUTES } from '../../service/core/brew/schedule.js';
import { VIEW_TOPIC, keyOfPath } from '../names.js';
import { box, button, entity, icon, isOn, numberField, sends, showsView } from './entity.js';
import type { Entity, Kettle } from './entity.js';
import { heatersOf } from './rig.js';

export const CLOCK_TIME = /^([01]?[0-9]|2[0-3]):[0-5][0-9]$/;

type Labels = { [Id in PromptId]: Record<(typeof PROMPT_CHOICES)[Id][number], string> };

const ANSWERS: Labels = {
  resume: { resume: 'Resume the brew', discard: 'Discard the brew' },
  'sparge-water': { yes: 'Heat sparge water', no: 'No sparge water' },
  iodine: { 'mash-out': 'Go to mash-out', extend: 'Mash longer' },
  chill: { start: 'Start chilling', skip: 'Skip chilling' },
  whirlpool: { start: 'Start whirlpool', skip: 'Skip whirlpool' },
  cool: { start: 'Start cooling', skip: 'Skip cooling' },
  water: { ok: 'Water is in' },
  'add-malt': { ok: 'Malt is in' },
  'remove-malt': { ok: 'Malt is out' },
  finish: { ok: 'Finish the brew' },
  infuse: { ok: 'Hot water is in', heat: 'Heat, no infusion' },
  decoct: { ok: 'Decoction is back', heat: 'Heat, no decoction' },
  pitch: { ok: 'Culture is in' },
  unseal: { ok: 'Lid is off' },
};

export interface Answer {
  key: string;
  prompt: string;
  choice: string;
  label: string;
  /** The choice that a plain confirm would take. */
  first: boolean;
}

export function answersOf({ outputs }: Pick<Kettle, 'outputs'>): Answer[] {
  return Object.entries(ANSWERS)
    .filter(([prompt]) => prompt !== 'sparge-water' || outputs.includes('sparge'))
    .flatMap(([prompt, labels]) =>
      Object.entries(labels).map(([choice, label], index) => ({
        key: keyOfPath(`answer.${prompt}.${choice}`),
        prompt,
        choice,
        label,
        first: index === 0,
      })),
    );
}

function thermostat(): Entity {
  return entity('climate', 'kettle', 'Kettle', icon('pot-steam-outline'), {
    modes: ['off', 'heat'],
    temperature_unit: 'C',
    precision: 0.1,
    temp_step: 0.5,
    min_temp: 0,
    max_temp: 120,
    mode_state_topic: VIEW_TOPIC,
    mode_state_template: '{{ value_json.thermostat.mode }}',
    action_topic: VIEW_TOPIC,
    action_template: '{{ value_json.thermostat.action }}',
    temperature_state_topic: VIEW_TOPIC,
    temperature_state_template: '{{ value_json.thermostat.target }}',
    current_temperature_topic: VIEW_TOPIC,
    current_temperature_template: '{{ value_json.temperature }}',
    mode_command_topic: 'cmd/thermostat/mode',
    temperature_command_topic: 'cmd/thermostat/target',
    // Without a power topic, "turn on" would choose Heat.
    power_command_topic: 'cmd/thermostat/mode',
    payload_on: 'on',
    payload_off: 'off',
  });
}

/** What "turn off the garage" reaches. It cannot be turned on. */
function running(): Entity {
  return entity(
    'switch',
    'running',
    'Running',
    icon('power'),
    isOn(VIEW_TOPIC, 'value_json.running'),
    sends('thermostat/mode'),
    {
      payload_on: 'on',
      payload_off: 'off',
      state_on: 'ON',
      state_off: 'OFF',
    },
  );
}

function starts(): Entity[] {
  return [
    button('start', 'Start brew', 'play', 'brew/start'),
    numberField(
      'start_delay',
      'Start delay',
      ({ choices }) => choices.delayMinutes,
      icon('timer-sand'),
      box(1, LONGEST_DELAY_MINUTES, 1, 'min'),
      sends('homeassistant/choose', "{'delayMinutes': value}"),
    ),
    button('start_delayed', 'Start after the delay', 'timer-play-outline', 'homeassistant/start', { what: 'delayed' }),
    entity(
      'text',
      'ready_at',
      'Strike water ready at',
      icon('alarm'),
      showsView('readyAt'),
      sends('homeassistant/choose', "{'readyAt': value}"),
      { pattern: CLOCK_TIME.source },
    ),
    button('start_timed', 'Start to be ready then', 'alarm-check', 'homeassistant/start', { what: 'timed' }),
    button('start_manual', 'Start manual mode', 'hand-back-right-outline', 'homeassistant/start', { what: 'manual' }),
  ];
}

function brewing(kettle: Kettle): Entity[] {
  return [
    button('confirm', 'Confirm', 'check', 'brew/confirm'),
    // Each names its prompt, so a second tap cannot answer the next one.
    ...answersOf(kettle).map(({ key, prompt, choice, label, first }) =>
      button(key, `Answer: ${label}`, first ? 'check' : 'close', 'brew/confirm', { prompt, choice }),
    ),
    button('added', 'Addition is in', 'hops', 'addition/ack'),
    button('pause', 'Pause', 'pause', 'brew/pause'),
    button('resume', 'End pause', 'play-pause', 'brew/resume'),
    button('skip', 'Skip stage', 'skip-next', 'brew/skip'),
    entity(
      'switch',
      'extend',
      'Extend stage',
      icon('timer-plus-outline'),
      isOn('state', 'value_json.extended'),
      sends('brew/extend'),
    ),
    button('start_timer', 'Start timer now', 'timer-play-outline', 'timer/start'),
    button('stop', 'Stop', 'stop-circle', 'stop'),
    button('abort', 'Abort brew', 'delete-outline', 'brew/abort'),
    button('here', 'I am here', 'account-check-outline', 'buzzer/silence'),
    button('clear_alarm', 'Clear alarms', 'alert-remove-outline', 'alarm/clear'),
    ...(kettle.outputs.includes('buzzer') ? [button('silence', 'Silence buzzer', 'volume-off', 'buzzer/silence')] : []),
  ];
}

function manual(kettle: Kettle): Entity[] {
  const inManual = (field: string): string => `value_json.manual and value_json.manual.${field}`;
  const heaters = heatersOf(kettle).map(({ heater, name, side }) =>
    entity(
      'switch',
      `manual_${heater}`,
      `Manual ${name.toLowerCase()}`,
      icon('heating-coil'),
      // A heater beside the brew is the brewer's to switch during one too.
      isOn('state', side ? `value_json.sparge or (${inManual(heater)})` : inManual(heater)),
      sends('heater/set'),
      {
        payload_on: JSON.stringify({ heater, on: true }),
        payload_off: JSON.stringify({ heater, on: false }),
        state_on: 'ON',
        state_off: 'OFF',
      },
    ),
  );
  const pump = [
    entity(
      'switch',
      'pump',
      'Pump',
      icon('pump'),
      // A pump that rests in manual mode is still switched on, and can be switched off.
      isOn('state', `value_json.outputs.pump or (${inManual('pump')})`),
      sends('pump/set'),
    ),
    entity(
      'switch',
      'manual_pump_rests',
      'Manual pump rests',
      icon('pump-off'),
      isOn('state', inManual('pumpRests')),
      sends('pump/rests'),
    ),
  ];
  return [
    ...heaters,
    ...(kettle.outputs.includes('pump') ? pump : []),
    entity(
      'switch',
      'manual_then_off',
      'Manual countdown switches off',
      icon('timer-off-outline'),
      isOn('state', inManual("get('thenOff')")),
      sends('homeassistant/enter/manual_then_off'),
    ),
    numberField(
      'manual_minutes',
      'Manual countdown',
      ({ state }) => state.manual?.minutes ?? 0,
      icon('timer-outline'),
      box(0, SCHEDULE_LIMITS.minutes, 1, 'min'),
      sends('timer/set'),
    ),
  ];
}

function autotune(): Entity[] {
  return [
    button('start_autotune', 'Start autotune', 'sine-wave', 'homeassistant/start', { what: 'autotune' }),
    button('stop_autotune', 'Stop autotune', 'stop', 'autotune/stop'),
  ];
}

export const controlEntities = (kettle: Kettle): Entity[] => [
  thermostat(),
  running(),
  ...starts(),
  ...brewing(kettle),
  ...manual(kettle),
  ...autotune(),
];
