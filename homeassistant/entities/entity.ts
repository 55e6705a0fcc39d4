import type { AlarmId, Output, Schedule } from '../../service/api/types.js';
import { VIEW_TOPIC } from '../names.js';

/** Everything that decides which entities there are. */
export interface Kettle {
  id: string;
  probes: readonly string[];
  outputs: readonly Output[];
  alarms: readonly AlarmId[];
  recipes: readonly string[];
  schedule: Schedule | null;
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

export const TEMPERATURE: Options = { device_class: 'temperature', unit_of_measurement: '°C' };

export const OUTPUT_NAMES: Record<Output, string> = {
  primary: 'Element',
  secondary: 'Second element',
  sparge: 'Sparge heater',
  tube: 'Tube heater',
  waterPump: 'Water pump',
  chiller: 'Chiller',
  pump: 'Pump',
  buzzer: 'Buzzer',
};
