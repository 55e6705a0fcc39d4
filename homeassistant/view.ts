// What Home Assistant cannot take from `state` as it is: values calmed for the recorder, and text put together.
import { HEATERS } from '../service/api/types.js';
import type { Addition, Heater, State } from '../service/api/types.js';
import { describeIngredient } from '../service/core/units/measures.js';
import type { Measures } from '../service/core/units/measures.js';
import { round } from '../service/core/units/temperature.js';
import type { Choices } from './memory.js';
import { probeKey } from './names.js';
import { Steady } from './steady.js';
import type { Patience } from './steady.js';
import { clip } from './text.js';

const TEMPERATURE: Patience = [
  { by: 1, afterSeconds: 0 },
  { by: 0.2, afterSeconds: 20 },
  { by: 0.1, afterSeconds: 120 },
];
const POWER: Patience = [
  { by: 50, afterSeconds: 0 },
  { by: 10, afterSeconds: 30 },
  { by: 1, afterSeconds: 120 },
];
const ESTIMATE_MINUTES: Patience = [
  { by: 15, afterSeconds: 30 },
  { by: 2, afterSeconds: 180 },
];
const TIMER_SECONDS: Patience = [{ by: 5, afterSeconds: 0 }];
const HEATER_GAP_SECONDS = 60;
const ADDITIONS_LISTED = 20;

export interface View extends Choices {
  summary: string;
  running: boolean;
  /** Heat will end, or does not begin, unless a person acts. */
  presenceWanted: boolean;
  temperature: number | null;
  /** By entity key. */
  probes: Record<string, number | null>;
  power: number | null;
  heating: Record<Heater, boolean>;
  thermostat: { mode: 'heat' | 'off'; action: 'heating' | 'idle' | 'off'; target: number | null };
  additions: { due: string | null; next: string | null; nextAt: string | null; waiting: string[] };
  /** When a running timer would have started, had it never been paused. */
  timerStartAt: string | null;
  timerEndAt: string | null;
  /** By the kettle's own clock, which Home Assistant's may not agree with. */
  minutes: Record<'left' | 'elapsed' | 'to_target' | 'to_addition', number | null>;
  targetAt: string | null;
  promptAt: string | null;
  endAt: string | null;
}

export interface Moment {
  monotonicMs: number;
  wallMs: number;
  /** The true time of day, and how much faster the kettle's runs. */
  realMs: number;
  speed: number;
}

export const isRunning = ({ mode, prompt }: State): boolean => mode !== 'idle' && prompt?.id !== 'resume';

export function thermostatIsOn(state: State): boolean {
  const { manual } = state;
  return manual ? HEATERS.some((heater) => manual[heater]) : isRunning(state);
}

/** Changes when something happened that the brewer expects to see at once. */
export function situationOf(state: State): string {
  const { mode, stage, step, paused, prompt, manual, target, boiling, alarms } = state;
  return JSON.stringify([mode, stage, step?.index, paused, prompt?.id, manual, target, boiling, alarms.length]);
}

function placeOf({ id, stage, minutes }: Addition): string {
  if (minutes === undefined) return stage === 'dough-in' ? 'mash' : id.startsWith('sparge') ? 'sparge' : 'first wort';
  if (stage === 'boil' && minutes === 0) return 'flame-out';
  return `${stage === 'hop-stand' ? 'hop stand' : stage}, ${round(minutes, 1)} min`;
}

function describeAdditions(additions: Addition[], measures: Measures): Omit<View['additions'], 'nextAt'> {
  const describe = (addition: Addition): string =>
    describeIngredient({ ...addition, name: clip(addition.name, 100) }, measures);
  const due = additions.filter(({ status }) => status === 'due');
  const waiting = additions.filter(({ status }) => status === 'waiting');
  const lines = waiting.slice(0, ADDITIONS_LISTED).map((addition) => `${describe(addition)} (${placeOf(addition)})`);
  return { due: due.length > 0 ? clip(due.map(describe).join('; ')) : null, next: lines[0] ?? null, waiting: lines };
}

/** What the running timer will have left when the next addition is due. */
function minutesAtNext({ additions, step, timer }: State): number | null {
  const next = timer?.endsAt ? additions.find(({ status }) => status === 'waiting') : undefined;
  return next?.id.startsWith(`${step?.key}-`) ? (next.minutes ?? 0) : null;
}

export class Viewer {
  private readonly steady = new Steady();
  private situation = '';
  /** The state comes every second, and mostly with the very same list. */
  private described?: { list: Addition[]; measures: Measures; words: ReturnType<typeof describeAdditions> };

  /** Whether the last view held something back, so that another look is due even if the state stays as it is. */
  get behind(): boolean {
    return this.steady.behind;
  }

  view(state: State, now: Moment, choices: Choices, measures: Measures): View {
    const { steady } = this;
    const situation = situationOf(state);
    steady.begin(now.monotonicMs, situation !== this.situation);
    this.situation = situation;

    const reading = (key: string, celsius: number | null): number | null =>
      steady.number(key, celsius === null ? null : round(celsius, 1), TEMPERATURE);
    // Home Assistant counts down to a timestamp by its own clock, so a sped-up kettle gives the real time.
    const timestamp = (key: string, ms: number | null): string | null => {
      if (ms === null) return null;
      if (now.speed === 0 || now.speed === 1) return new Date(ms).toISOString();
      const second = Math.round((now.realMs + (ms - now.wallMs) / now.speed) / 1000);
      return new Date(1000 * (steady.number(`real ${key}`, second, TIMER_SECONDS) ?? second)).toISOString();
    };
    const estimate = (key: string, seconds: number | null): number | null => {
      const minute = steady.number(
        key,
        seconds ? Math.ceil((now.wallMs / 1000 + seconds) / 60) : null,
        ESTIMATE_MINUTES,
      );
      return minute && minute * 60_000;
    };
    const minutesUntil = (ms: number | null): number | null =>
      ms === null ? null : Math.max(0, Math.ceil((ms - now.wallMs) / 60_000));
    const { timer } = state;
    const counting = timer?.state === 'running' || timer?.state === 'overtime' ? timer : null;
    const startSecond = steady.number(
      'start',
      counting && Math.round(now.wallMs / 1000 - counting.elapsedSeconds),
      TIMER_SECONDS,
    );
    const endMs = timer?.endsAt ? Date.parse(timer.endsAt) : null;
    const targetMs = estimate('target', state.estimate.targetSeconds);
    if (this.described?.list !== state.additions || this.described.measures !== measures)
      this.described = { list: state.additions, measures, words: describeAdditions(state.additions, measures) };
    const { due, next, waiting } = this.described.words;
    const nextMinutes = minutesAtNext(state);
    const left = timer?.state === 'waiting' ? null : (timer?.remainingSeconds ?? null);

    const probes = Object.fromEntries(
      Object.entries(state.probes).map(([name, celsius]) => [probeKey(name), reading(probeKey(name), celsius)]),
    );
    const heating = Object.fromEntries(
      HEATERS.map((heater) => [heater, steady.pulsing(heater, state.outputs[heater] === true, HEATER_GAP_SECONDS)]),
    ) as View['heating'];
    const power = steady.number('power', Math.round(state.power), POWER);
    const on = thermostatIsOn(state);
    const active = Object.values(heating).includes(true);
    const view: Omit<View, keyof Choices> = {
      summary: clip(state.summary),
      running: isRunning(state),
      presenceWanted: state.warnings.some(({ id }) => id === 'unattended') || state.holdUp === 'unconfirmed',
      // The same number as the probe's own entity shows.
      temperature: state.probe === null ? null : (probes[probeKey(state.probe)] ?? null),
      probes,
      power,
      heating,
      thermostat: {
        mode: on ? 'heat' : 'off',
        action: active ? 'heating' : on ? 'idle' : 'off',
        target: state.mode === 'idle' ? choices.target : state.target,
      },
      additions: {
        due,
        next,
        waiting,
        nextAt: timestamp('next', endMs === null || nextMinutes === null ? null : endMs - nextMinutes * 60_000),
      },
      timerStartAt: timestamp('start', startSecond && startSecond * 1000),
      timerEndAt: timestamp('timer', endMs),
      minutes: {
        left: left === null ? null : Math.ceil(left / 60),
        elapsed: counting && Math.floor(counting.elapsedSeconds / 60),
        to_target: minutesUntil(targetMs),
        to_addition: left === null || nextMinutes === null ? null : Math.max(0, Math.ceil(left / 60 - nextMinutes)),
      },
      targetAt: timestamp('target', targetMs),
      promptAt: timestamp('prompt', estimate('prompt', state.estimate.promptSeconds)),
      endAt: timestamp('end', estimate('end', state.estimate.endSeconds)),
    };
    // A literal that begins with a spread is built slowly, key by key.
    return Object.assign(view, choices);
  }
}
