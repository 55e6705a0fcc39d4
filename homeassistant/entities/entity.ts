import type { AlarmId, Info, PlanStep, Schedule, State } from '../../service/api/types.js';
import type { Settings } from '../../service/core/settings/schema.js';
import type { Choices } from '../memory.js';
import { FIELDS_TOPIC, VIEW_TOPIC } from '../names.js';
import { optionTemplate } from '../text.js';

/** What a kettle has for as long as it runs. Without `commands`, it is taken to have them all. */
export type Rig = Pick<Info, 'id' | 'probes' | 'outputs'> &
  Partial<Pick<Info, 'rig' | 'watts' | 'brewfather' | 'commands'>> & { name: string };

/** Everything that decides which entities there are. */
export interface Kettle extends Rig {
  alarms: readonly AlarmId[];
  recipes: readonly string[];
  logs: readonly string[];
  steps: readonly PlanStep[];
  schedule: Schedule | null;
  settings: Settings;
}

export type FieldValue = string | number | null;

/** What a number is read from. `held` is what has been entered and not yet used. */
export interface Sources {
  settings: Settings;
  schedule: Schedule | null;
  state: State;
  choices: Choices;
  held: ReadonlyMap<string, FieldValue>;
}

export const PLATFORMS = [
  'binary_sensor',
  'button',
  'climate',
  'event',
  'image',
  'number',
  'select',
  'sensor',
  'switch',
  'text',
] as const;
export type Platform = (typeof PLATFORMS)[number];

/** Discovery options. Those that end in `_topic` are relative to `kettled/<id>/`. */
export type Options = Record<string, unknown>;

export interface Entity {
  /** Part of the unique id: it never changes, and is never used again for something else. */
  key: string;
  platform: Platform;
  name: string;
  options: Options;
  /** A number's value. */
  value?: (sources: Sources) => unknown;
}

export const entity = (platform: Platform, key: string, name: string, ...options: Options[]): Entity => ({
  key,
  platform,
  name,
  options: Object.assign({}, ...options) as Options,
});

/** Shows a Jinja expression over a topic's JSON. Home Assistant reads None as unknown. */
export const shows = (topic: string, expression: string): Options => ({
  state_topic: topic,
  value_template: `{{ ${expression} }}`,
});
export const showsView = (path: string): Options => shows(VIEW_TOPIC, `value_json.${path}`);
export const isOn = (topic: string, condition: string): Options => shows(topic, `'ON' if ${condition} else 'OFF'`);

export const attributes = (topic: string, expression: string): Options => ({
  json_attributes_topic: topic,
  json_attributes_template: `{{ ${expression} | to_json }}`,
});

/** Sends the bare value, or else a Jinja expression as JSON. */
export const sends = (command: string, expression?: string): Options => ({
  command_topic: `cmd/${command}`,
  ...(expression && { command_template: `{{ ${expression} | to_json }}` }),
});

export const icon = (name: string): Options => ({ icon: `mdi:${name}` });

export const button = (key: string, name: string, symbol: string, command: string, payload = {}): Entity =>
  entity('button', key, name, icon(symbol), sends(command), { payload_press: JSON.stringify(payload) });

export const box = (min: number, max: number, step: number, unit?: string): Options => ({
  mode: 'box',
  min,
  max,
  step,
  ...(unit && { unit_of_measurement: unit }),
});

/** Home Assistant converts to as many decimals as it is given: without this, 66 would show as 151 °F. */
export const asDecimal = (key: string): Options => shows(FIELDS_TOPIC, `value_json.get('${key}') | float(None)`);

/** A number whose value goes through the fields topic, so that a refused one can be put back. */
export function numberField(
  key: string,
  name: string,
  value: NonNullable<Entity['value']>,
  ...options: Options[]
): Entity {
  const field = entity('number', key, name, shows(FIELDS_TOPIC, `value_json.get('${key}')`), ...options);
  return { ...field, value };
}

export const enters = (key: string): Options => sends(`homeassistant/enter/${key}`, 'value');

export const textField = (key: string, name: string, symbol: string): Entity =>
  entity('text', key, name, icon(symbol), shows(FIELDS_TOPIC, `value_json.get('${key}') or ''`), enters(key));

/** An option that stands for none. Without one, Home Assistant shows the word "unknown". */
export const UNCHOSEN = '(choose)';

export const choiceField = (key: string, name: string, symbol: string, options: readonly string[]): Entity =>
  entity('select', key, name, icon(symbol), enters(key), {
    options,
    state_topic: FIELDS_TOPIC,
    value_template: optionTemplate(`value_json.get('${key}') or '${UNCHOSEN}'`),
  });

export const TEMPERATURE: Options = { device_class: 'temperature', unit_of_measurement: '°C' };
