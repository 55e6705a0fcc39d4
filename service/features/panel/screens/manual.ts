// Manual mode and autotune.
import type { Heater, ManualState } from '../../../api/types.js';
import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import { tunHeater } from '../../../core/rig/shown.js';
import { fits, spread } from '../layout.js';
import { degrees, minutesUpTo } from '../quantity.js';
import { ALL } from '../screen.js';
import type { Effect, Facts, Keys, Page, Screen } from '../screen.js';
import { confirm, numberEditor } from '../widgets.js';
import { alarmRow } from './alarms.js';
import { moreMenu } from './menu.js';
import {
  BOIL_SOON,
  clockOf,
  heatRow,
  markOf,
  pumpName,
  secondReading,
  targetKeys,
  warningRow,
  withAuxiliary,
} from './parts.js';

function countdownEditor(current: number | null): Page {
  const keys = (minutes: number): Keys => {
    const set: Effect = { send: ['timer/set', { minutes }], close: ALL };
    return { pump: { ...set, label: 'OK' }, 'heat+pump': set };
  };
  const editor = { title: 'Countdown', note: '0 for a stopwatch', keys };
  return numberEditor(editor, minutesUpTo(SCHEDULE_LIMITS.minutes), current ?? 0);
}

function switchesRow(facts: Facts, { primary, secondary, sparge, tube, pump, pumpRests }: ManualState): string {
  const pumpWord = pumpName(facts);
  const on = (names: string[]): string =>
    names.filter((_, index) => [primary, secondary, sparge, tube, pump, pumpRests][index]).join(' ');
  const letters = on(['H', 'H2', 'S', 'T', 'P', 'R']);
  if (secondReading(facts)) return withAuxiliary(letters || 'All off', facts);
  const words = on(['Heat', 'H2', 'Sp', 'Tube', pumpWord, 'Rest']);
  if (secondary || sparge || tube || pumpRests) return fits(words) ? words : letters;
  if (!primary && !pump) return 'Off; Up+Down exits';
  return spread(`Heat ${primary ? 'on' : 'off'}`, `${pumpWord} ${pump ? 'on' : 'off'}`);
}

/** Beside a tun the boil kettle may stand empty, so at a mash's target Heat is the tun's. It first switches off what is on. */
function heatKeysHeater({ state, info }: Facts, manual: ManualState): Heater {
  const tun = tunHeater(info);
  if (tun === null || manual.primary) return 'primary';
  return manual[tun] || Number(state.target) <= SCHEDULE_LIMITS.hottestRest ? tun : 'primary';
}

export function manualScreen(facts: Facts, manual: ManualState): Screen {
  const { state, settings, info } = facts;
  const toggle = (heater: Heater): Effect => ({ send: ['heater/set', { heater, on: !manual[heater] }] });
  const hasPump = info.outputs.includes('pump');
  const autotune = `Run PID autotune at ${degrees(state.target, settings.display.unit)}? Heat comes on.`;
  return {
    rows: [
      spread(manual.thenOff ? 'Manual, off in' : `Manual${markOf(state)}`, clockOf(state)),
      heatRow(facts),
      alarmRow(state) ?? (facts.boilSoon ? BOIL_SOON : (warningRow(state) ?? switchesRow(facts, manual))),
    ],
    keys: {
      ...targetKeys(facts),
      heat: { ...toggle(heatKeysHeater(facts, manual)), label: 'Heat' },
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
