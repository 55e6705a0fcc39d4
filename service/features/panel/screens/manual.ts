// Manual mode and autotune.
import type { Heater, ManualState } from '../../../api/types.js';
import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import { spread } from '../layout.js';
import { degrees, minutesUpTo } from '../quantity.js';
import { ALL } from '../screen.js';
import type { Effect, Facts, Keys, Page, Screen } from '../screen.js';
import { confirm, numberEditor } from '../widgets.js';
import { alarmRow } from './alarms.js';
import { moreMenu } from './menu.js';
import { clockOf, heatRow, pumpName, targetKeys, titleOf, withAuxiliary } from './parts.js';

function countdownEditor(current: number | null): Page {
  const keys = (minutes: number): Keys => {
    const set: Effect = { send: ['timer/set', { minutes }], close: ALL };
    return { pump: { ...set, label: 'OK' }, 'heat+pump': set };
  };
  const editor = { title: 'Countdown', note: '0 for a stopwatch', keys };
  return numberEditor(editor, minutesUpTo(SCHEDULE_LIMITS.minutes), current ?? 0);
}

function switchesRow(facts: Facts, { primary, secondary, sparge, pump, pumpRests }: ManualState): string {
  const pumpWord = pumpName(facts);
  const on = (names: string[]): string =>
    names.filter((_, index) => [primary, secondary, sparge, pump, pumpRests][index]).join(' ');
  if (facts.state.auxiliary) return withAuxiliary(on(['H', 'H2', 'S', 'P', 'R']) || 'All off', facts);
  if (secondary || sparge || pumpRests) return on(['Heat', 'H2', 'Sp', pumpWord, 'Rest']);
  if (!primary && !pump) return 'Off; Up+Down exits';
  return spread(`Heat ${primary ? 'on' : 'off'}`, `${pumpWord} ${pump ? 'on' : 'off'}`);
}

export function manualScreen(facts: Facts, manual: ManualState): Screen {
  const { state, settings, info } = facts;
  const toggle = (heater: Heater): Effect => ({ send: ['heater/set', { heater, on: !manual[heater] }] });
  const hasPump = info.outputs.includes('pump');
  const autotune = `Run PID autotune at ${degrees(state.target, settings.display.unit)}? Heat comes on.`;
  return {
    rows: [spread(titleOf(state), clockOf(state)), heatRow(facts), alarmRow(state) ?? switchesRow(facts, manual)],
    keys: {
      ...targetKeys(facts),
      heat: { ...toggle('primary'), label: 'Heat' },
      pump: hasPump && { label: pumpName(facts), send: ['pump/set', { on: !manual.pump }] },
      'heat+pump': { open: countdownEditor(manual.minutes) },
      'down+heat': toggle('sparge'),
      'up+heat': toggle('secondary'),
      'up+pump': { open: moreMenu },
      'long heat': { open: confirm(autotune, ['autotune/start']) },
      'long pump': hasPump && { send: ['pump/rests', { on: !manual.pumpRests }] },
    },
  };
}

export function autotuneScreen(facts: Facts): Screen {
  const { state } = facts;
  return {
    rows: [
      spread('Autotune', `${state.autotune?.percent ?? 0}% done`),
      heatRow(facts),
      alarmRow(state) ?? withAuxiliary('', facts),
    ],
    keys: {
      heat: { label: 'Quit', open: confirm('Quit the autotune and keep the old gains?', ['autotune/stop']) },
      pump: { label: 'Stop', send: ['stop'] },
      'up+pump': { open: moreMenu },
    },
  };
}
