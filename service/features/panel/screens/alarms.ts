import type { Alarm, AlarmId, State } from '../../../api/types.js';
import { spread, wrapInto } from '../layout.js';
import type { Facts, Screen } from '../screen.js';
import { confirm, notice } from '../widgets.js';

/** A name of up to 14 characters, and the first thing to do in two rows. The whole text is one key away. */
const HEADLINES: Record<AlarmId, [name: string, advice: string]> = {
  'probe-lost': ['Probe lost', 'Check the probe, its plug and cable.'],
  'no-rise': ['No rise', 'Is the probe in the liquid? May be hot.'],
  'dry-fire': ['Dry fire', 'Let it cool. Is the element covered?'],
  'stuck-relay': ['Stuck relay', 'UNPLUG THE HEATER NOW.'],
  'over-temperature': ['Too hot', 'Check the level and the relay.'],
  'low-water': ['Low water', 'Check the level, and for leaks.'],
  'stop-button': ['Stop button', 'Release it when it is safe to go on.'],
  'heat-timeout': ['Heat timeout', 'Heat was on too long. Check water.'],
  'output-fault': ['Output fault', 'Check that heat and pump really are off.'],
};

export const alarmKey = ({ id, vessel }: Alarm): string => `${id} ${vessel}`;

/** What stays on the home screen of an alarm that was put aside. */
export const alarmRow = ({ alarms: [alarm] }: State): string | undefined => alarm && `ALARM ${HEADLINES[alarm.id][0]}`;

export const isUnattended = ({ warnings }: State): boolean => warnings.some(({ id }) => id === 'unattended');

/** It lies over any page. Every press is a person's act, which is all that it asks for. */
export const ANYONE_THERE: Screen = {
  rows: ['Anyone there? Heat', 'and pump stop soon.', 'Press any key.'],
  keys: { heat: { label: 'Here' } },
};

export function alarmScreen({ state }: Facts, { id, text, vessel }: Alarm): Screen {
  const [name, advice] = HEADLINES[id];
  const question = state.mode === 'idle' ? 'Clear the alarm?' : 'Clear the alarm? Heat may come back on.';
  return {
    rows: [spread(`ALARM ${name}`, vessel === undefined || vessel === 'kettle' ? '' : vessel), ...wrapInto(advice, 2)],
    keys: {
      up: { label: 'More', open: notice(text) },
      down: { label: 'Mute', send: ['buzzer/silence'], alarms: 'hide' },
      heat: { label: 'Clear', open: confirm(question, ['alarm/clear', { id }]) },
      pump: state.mode !== 'idle' && { label: 'Stop', send: ['stop'] },
    },
    asks: true,
  };
}
