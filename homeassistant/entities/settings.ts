// A configuration entity for every setting of the schema.
import type { Field } from '../../service/core/settings/fields.js';
import { listSettings } from '../../service/core/settings/settings.js';
import type { Setting } from '../../service/core/settings/settings.js';
import { keyOfName, keyOfPath } from '../names.js';
import { CHOSEN_NAME, asOption, literal, optionTemplate } from '../text.js';
import { TEMPERATURE, box, entity, isOn, sends, shows } from './entity.js';
import type { Entity, Kettle, Options, Platform } from './entity.js';

const OFFSETS = 'probes.offsets.';
const NO_PROBE = '(no probe)';
/** Home Assistant wants a maximum where the schema has none. */
const UNLIMITED = 1e9;

function control(field: Field, path: string, value: string, probes: readonly string[]): [Platform, ...Options[]] {
  const asJson = (expression: string): Options => sends('settings/set', `{${literal(path)}: ${expression}}`);
  // A probe's name is the user's text, and is kept out of topics.
  const bare = path.startsWith(OFFSETS) ? asJson('value') : sends(`settings/set/${path}`);
  switch (field.kind) {
    case 'switch':
      return ['switch', isOn('settings', value), bare];
    case 'choice':
      return ['select', shows('settings', value), bare, { options: field.choices }];
    case 'probe':
      return [
        'select',
        asJson(field.nullable ? `None if value == '${NO_PROBE}' else ${CHOSEN_NAME}` : CHOSEN_NAME),
        {
          options: [...(field.nullable ? [NO_PROBE] : []), ...probes.map(asOption)],
          state_topic: 'settings',
          value_template: optionTemplate(`${value} or '${NO_PROBE}'`),
        },
      ];
    case 'number': {
      const range = box(field.min, Math.min(field.max, UNLIMITED), field.step, field.unit);
      // A number entity cannot be emptied, so 0 stands for none.
      return field.nullable
        ? ['number', range, shows('settings', `${value} or 0`), asJson('value or None')]
        : ['number', range, shows('settings', value), bare];
    }
    case 'temperature':
    case 'difference':
      return [
        'number',
        box(field.min, field.max, 0.1),
        // Home Assistant converts to as many decimals as it was given: a plain 66 would show as 151 °F.
        shows('settings', `${value} | float(None)`),
        bare,
        TEMPERATURE,
        field.kind === 'difference' ? { device_class: 'temperature_delta' } : {},
      ];
  }
}

function settingEntity({ path, field }: Setting, probes: readonly string[]): Entity {
  const probe = path.startsWith(OFFSETS) ? path.slice(OFFSETS.length) : null;
  const key = probe === null ? keyOfPath(path) : `${keyOfPath(OFFSETS)}_${keyOfName(probe)}`;
  const value = probe === null ? `value_json.${path}` : `value_json.${OFFSETS}get(${literal(probe)})`;
  const [platform, ...options] = control(field, path, value, probes);
  return entity(platform, `setting_${key}`, field.label, ...options, field.rare ? { enabled_by_default: false } : {});
}

export function settingEntities({ probes, outputs }: Kettle): Entity[] {
  return listSettings(probes)
    .filter(({ field }) => field.needs === undefined || outputs.includes(field.needs))
    .map((setting) => settingEntity(setting, probes));
}
