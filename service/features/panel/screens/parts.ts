// Rows and keys that several screens share.
import type { Addition, Stage, State } from '../../../api/types.js';
import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import { STAGE_NAMES } from '../../../core/brew/step-kinds.js';
import { round } from '../../../core/units/temperature.js';
import { fits, shortClock, spread } from '../layout.js';
import { degrees, digits, stepped, temperatures, upAndDown } from '../quantity.js';
import type { Facts, Keys } from '../screen.js';

const SHORT_NAMES: Partial<Record<Stage, string>> = {
  prime: 'Priming',
  strike: 'Strike',
  rest: 'Mash',
  iodine: 'Iodine',
  'to-boil': 'To boil',
  manual: 'Manual',
};

/** `+` while a step is extended, `*` once its time is up. */
export const markOf = ({ timer, extended }: State): string => (timer?.state === 'overtime' ? '*' : extended ? '+' : '');

export const stageName = (stage: Stage): string => SHORT_NAMES[stage] ?? STAGE_NAMES[stage];

export function titleOf(state: State): string {
  const { stage, step } = state;
  const place = step && (step.of > 1 || stage === 'rest') ? ` ${step.number}/${step.of}` : '';
  return stageName(stage) + place + markOf(state);
}

/** Counts down, and up in overtime or where there is no end. */
export function clockOf({ timer }: State): string {
  if (!timer) return '';
  const over = timer.elapsedSeconds - (timer.totalSeconds ?? 0);
  return shortClock(Math.max(0, timer.state === 'overtime' ? over : (timer.remainingSeconds ?? over)));
}

/** The reading, the target and the power. */
export function heatRow({ state: { temperature, target, power }, settings: { display } }: Facts): string {
  if (target === null) return degrees(temperature, display.unit);
  return spread(`${digits(temperature, display.unit)} > ${degrees(target, display.unit)}`, `${power}%`);
}

/** With the auxiliary reading at its end, if there is one. */
export function withAuxiliary(text: string, { state: { auxiliary }, settings }: Facts): string {
  if (!auxiliary) return text;
  const reading = degrees(auxiliary.temperature, settings.display.unit);
  const named = `${auxiliary.probe} ${reading}`;
  return spread(text, fits(`${text} ${named}`) ? named : reading);
}

export const pumpName = ({ settings }: Facts): string => (settings.pump.kind === 'stirrer' ? 'Stir' : 'Pump');

export function weightOf({ grams }: Addition): string {
  if (!grams) return '';
  return grams < 1000 ? `${round(grams, 1)}g` : `${round(grams / 1000, 2)}kg`;
}

/** The addition to show of those that are due: one that was never acknowledged must not hide a new one. */
export function dueAddition({ additions }: State): { addition: Addition; amount: string } | null {
  const due = additions.filter(({ status }) => status === 'due');
  const last = due.at(-1);
  const addition = due.find(({ stage, minutes }) => stage === last?.stage && minutes === last.minutes);
  if (!addition) return null;
  return { addition, amount: `${weightOf(addition)}${due.length > 1 ? ` +${due.length - 1}` : ''}`.trim() };
}

export function additionRow(name: string, amount: string): string {
  const whole = [`Add ${name} ${amount}`.trim(), `${name} ${amount}`.trim()].find((row) => fits(row));
  return whole ?? spread(name, amount);
}

export function targetKeys({ state: { target }, settings }: Facts): Keys {
  if (target === null) return {};
  const range = { ...temperatures(0, SCHEDULE_LIMITS.hottestStand), detent: settings.boil.temperature };
  return upAndDown((steps) => ({
    send: ['target/set', { temperature: stepped(target, steps, range, settings.display.unit) }],
  }));
}
