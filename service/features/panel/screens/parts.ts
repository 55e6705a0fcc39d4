// Rows and keys that several screens share.
import type { Addition, Info, State } from '../../../api/types.js';
import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import { kindInPlan, kindNow } from '../../../core/brew/step-kinds.js';
import { wortProbeNow } from '../../../core/rig/shown.js';
import { firstThatFits, fits, shortClock, spread } from '../layout.js';
import { degrees, digits, doseOf, stepped, temperatures, upAndDown } from '../quantity.js';
import type { Facts, Keys } from '../screen.js';

export const BOIL_SOON = 'Boil soon: lid off!';

/** The whole text of each is under Status. */
const WARNING_ROWS: Record<string, string> = {
  'pump-required': 'Heat needs the pump',
  'mash-probe-lost': 'A mash probe is lost',
  'power-limit': 'Power limit too low',
  'second-look': 'Heat held: checking',
  'off-target': 'Far from the target',
  volume: 'Check water volume!',
  'countdown-too-long': 'Heat will end early',
  storage: 'Changes not stored',
};

export const warningRow = ({ warnings }: State): string | undefined =>
  Object.entries(WARNING_ROWS).find(([id]) => warnings.some((warning) => warning.id === id))?.[1];

/** Whether any heater is on, or between two pulses. */
export const anyHeat = ({ power, sparge, outputs }: State, { heaters }: Info): boolean =>
  power > 0 || sparge !== null || heaters.some((heater) => outputs[heater]);

/** `+` while a step is extended, `*` once its time is up. */
export const markOf = ({ timer, extended }: State): string => (timer?.state === 'overtime' ? '*' : extended ? '+' : '');

export function stepName(state: State): string {
  const kind = kindNow(state);
  return kind?.short ?? kind?.name ?? 'Manual';
}

export function titleOf(state: State): string {
  const { step } = state;
  const place = step && (step.of > 1 || kindNow(state)?.numbered) ? ` ${step.number}/${step.of}` : '';
  return stepName(state) + place + markOf(state);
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

/** The wort's reading while the first is the grain's, or else the auxiliary probe's. */
export function secondReading({ state, info, settings }: Facts): State['auxiliary'] {
  const wort = wortProbeNow(state, info, settings);
  return wort === null ? state.auxiliary : { probe: 'wort', temperature: state.probes[wort] ?? null };
}

/** With the second reading at its end, if there is one. */
export function withAuxiliary(text: string, facts: Facts): string {
  const [{ settings }, auxiliary] = [facts, secondReading(facts)];
  if (!auxiliary) return text;
  const reading = degrees(auxiliary.temperature, settings.display.unit);
  const named = `${auxiliary.probe} ${reading}`;
  return spread(text, fits(`${text} ${named}`) ? named : reading);
}

export const pumpName = ({ settings }: Facts): string => (settings.pump.kind === 'stirrer' ? 'Stir' : 'Pump');

/** The addition to show of those that are due: one that was never acknowledged must not hide a new one. */
export function dueAddition({ state: { additions }, settings }: Facts): { addition: Addition; amount: string } | null {
  const due = additions.filter(({ status }) => status === 'due');
  const last = due.at(-1);
  const addition = due.find(({ stage, minutes }) => stage === last?.stage && minutes === last.minutes);
  if (!addition) return null;
  return {
    addition,
    amount: `${doseOf(addition, settings.display)}${due.length > 1 ? ` +${due.length - 1}` : ''}`.trim(),
  };
}

export function additionRow({ id, name, stage }: Addition, amount: string): string {
  // What is due in a rest is a reminder, which may be of anything.
  const reminds = kindInPlan({ key: id, stage })?.minded;
  const call = reminds ? 'Now:' : id.startsWith('sparge-') ? 'Sparge:' : 'Add';
  return firstThatFits(`${call} ${name} ${amount}`.trim(), `${name} ${amount}`.trim(), spread(name, amount));
}

export function targetKeys({ state: { target }, settings }: Facts): Keys {
  if (target === null) return {};
  const range = { ...temperatures(0, SCHEDULE_LIMITS.hottestStand), detent: settings.boil.temperature };
  return upAndDown((steps) => ({
    send: ['target/set', { temperature: stepped(target, steps, range, settings.display.unit) }],
  }));
}
