// The menu's items that change the course of a brew or a manual run.
import type { Heater, ManualState, Timer } from '../../../api/types.js';
import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import { kindNow } from '../../../core/brew/step-kinds.js';
import { hasSpargeHeater, tunHeater } from '../../../core/rig/shown.js';
import { minuteStep, minutesUpTo } from '../quantity.js';
import type { Quantity } from '../quantity.js';
import { ALL } from '../screen.js';
import type { Call, Facts, Keys, Page } from '../screen.js';
import { confirm, menu, numberEditor } from '../widgets.js';
import type { Item } from '../widgets.js';
import { planMenu } from './plan.js';

const PERCENT: Quantity = { kind: 'number', min: 0, max: 100, step: 5, unit: '%' };
const USUAL_MINUTES = 30;
const HEATER_NAMES: Record<Heater, string> = {
  primary: 'Kettle element',
  secondary: 'Second element',
  sparge: 'Sparge heater',
  tube: 'Tube heater',
};

const ok = (send: Call): Keys => ({ pump: { label: 'OK', send, close: ALL } });

function timeEditor({ remainingSeconds, totalSeconds }: Timer): Page {
  const quantity = {
    ...minutesUpTo(SCHEDULE_LIMITS.minutes),
    min: -Math.floor(Number(remainingSeconds) / 60),
    step: minuteStep(Number(totalSeconds) / 60),
  };
  const keys = (minutes: number): Keys => ok(['timer/add', { minutes }]);
  return numberEditor({ title: 'Add time', note: 'Under 0 takes off', keys }, quantity, 0);
}

function powerEditor(limit: number | null): Page {
  const keys = (percent: number): Keys => ok(['power/set', { percent: percent < PERCENT.max ? percent : null }]);
  return numberEditor({ title: 'Power limit', note: '100 lifts it', keys }, PERCENT, limit ?? PERCENT.max);
}

/** Starts manual mode again with the switches as they are when OK is pressed. */
function thenOffEditor(current: number | null): Page {
  const keys = (minutes: number, { state: { manual, target } }: Facts): Keys => {
    const { primary, secondary, sparge, tube, pump } = manual as ManualState;
    return ok(['manual/start', { target, primary, secondary, sparge, tube, pump, minutes, thenOff: true }]);
  };
  const editor = { title: 'All off after', note: 'From the target on', keys };
  return numberEditor(editor, { ...minutesUpTo(SCHEDULE_LIMITS.minutes), min: 1 }, current ?? USUAL_MINUTES);
}

function heaterItem(heater: Heater, isOn: boolean, { info }: Facts): Item {
  const name = heater === 'sparge' && tunHeater(info) === heater ? 'Tank heater' : HEATER_NAMES[heater];
  const send: Call = ['heater/set', { heater, on: !isOn }];
  return isOn
    ? { text: `${name} off`, send, close: ALL }
    : { text: `${name} on`, open: confirm(`${name} on? It must be covered.`, send) };
}

const heaterMenu = menu('Switch', (facts) =>
  facts.info.heaters.map((heater) => heaterItem(heater, facts.state.manual?.[heater] === true, facts)),
);

export function steeringItems(facts: Facts): (Item | false)[] {
  const { state, info } = facts;
  const { mode, timer, manual, powerLimit, prompt, holding, sparge } = state;
  const kind = kindNow(state);
  const timed = typeof timer?.totalSeconds === 'number' && kind?.timer !== 'quiet';
  const time = timed && { text: 'Add time', open: timeEditor(timer) };
  const power = { text: 'Power limit', open: powerEditor(powerLimit) };
  if (manual) {
    const thenOff = { text: 'Countdown, then off', open: thenOffEditor(manual.minutes) };
    return [time, thenOff, power, { text: 'Heaters', open: heaterMenu }];
  }
  if (mode !== 'auto') return [];
  const plan = { text: 'Plan', open: planMenu };
  if (prompt?.id === 'resume') return [plan, time];
  const hold: Item = { text: 'Pause, hold heat', send: ['brew/pause', { hold: true }], close: ALL };
  return [
    plan,
    time,
    { text: 'Go back', open: confirm('Begin the step before this one again?', ['brew/back']) },
    prompt === null && !holding && !kind?.heatsInPause && hold,
    // No prompt's screen has a key for it.
    state.paused && { text: 'End the pause', send: ['brew/resume'], close: ALL },
    power,
    hasSpargeHeater(info) && heaterItem('sparge', sparge !== null, facts),
  ];
}
