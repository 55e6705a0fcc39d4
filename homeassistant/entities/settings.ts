// A configuration entity for every setting of the schema.
import { listSettings, settingAt } from '../../service/core/settings/settings.js';
import type { Setting } from '../../service/core/settings/settings.js';
import { keyOfName, keyOfPath } from '../names.js';
import { CHOSEN_NAME, asOption, literal, optionTemplate } from '../text.js';
import { TEMPERATURE, asDecimal, box, entity, isOn, numberField, sends, shows } from './entity.js';
import type { Entity, Kettle, Options, Sources } from './entity.js';

const OFFSETS = 'probes.offsets.';
const NO_PROBE = '(no probe)';
const PUMP_TIMES = ['pump.cycle', 'pump.rest'];
/** Home Assistant wants a maximum where the schema has none. */
const UNLIMITED = 1e9;

function settingEntity({ path, field }: Setting, { probes, settings }: Kettle): Entity {
  const probe = path.startsWith(OFFSETS) ? path.slice(OFFSETS.length) : null;
  const key = `setting_${probe === null ? keyOfPath(path) : `${keyOfPath(OFFSETS)}_${keyOfName(probe)}`}`;
  const shown = `value_json.${path}`;
  const asJson = (expression: string): Options => sends('settings/set', `{${literal(path)}: ${expression}}`);
  // A probe's name is the user's text, and is kept out of topics.
  const common = {
    ...(probe === null ? sends(`settings/set/${path}`) : asJson('value')),
    ...(field.rare && { enabled_by_default: false }),
  };
  // A number entity cannot be emptied, so 0 stands for none.
  const value = (now: Sources): unknown =>
    (probe === null ? settingAt(now.settings, path) : now.settings.probes.offsets[probe]) ?? 0;
  switch (field.kind) {
    case 'switch':
      return entity('switch', key, field.label, common, isOn('settings', shown));
    case 'choice':
      return entity('select', key, field.label, common, shows('settings', shown), { options: field.choices });
    case 'probe':
      return entity(
        'select',
        key,
        field.label,
        common,
        asJson(field.nullable ? `None if value == '${NO_PROBE}' else ${CHOSEN_NAME}` : CHOSEN_NAME),
        {
          options: [...(field.nullable ? [NO_PROBE] : []), ...probes.map(asOption)],
          state_topic: 'settings',
          value_template: optionTemplate(`${shown} or '${NO_PROBE}'`),
        },
      );
    case 'number': {
      const unit = PUMP_TIMES.includes(path) ? (settings.pump.kind === 'stirrer' ? 's' : 'min') : field.unit;
      const range = box(field.min, Math.min(field.max, UNLIMITED), field.step, unit);
      return numberField(key, field.label, value, common, range, field.nullable ? asJson('value or None') : {});
    }
    case 'temperature':
    case 'difference': {
      const kind = field.kind === 'difference' ? { device_class: 'temperature_delta' } : {};
      return numberField(
        key,
        field.label,
        value,
        common,
        box(field.min, field.max, 0.1),
        asDecimal(key),
        TEMPERATURE,
        kind,
      );
    }
  }
}

export function settingEntities(kettle: Kettle): Entity[] {
  return listSettings(kettle.probes)
    .filter(({ field }) => field.needs === undefined || kettle.outputs.includes(field.needs))
    .map((setting) => settingEntity(setting, kettle));
}
