import type { BrewEvent, Mode, Stage, State, Timer } from '../../api/types.js';
import type { Elements, ProbeRole, Settings } from '../settings/schema.js';

/** What an activity may know of the world, and its one way to speak to it. */
export interface Surroundings {
  readonly settings: Settings;
  readonly fitted: { pump: boolean; sparge: boolean };
  /** False while an alarm keeps the kettle's heat off. */
  readonly heatAllowed: boolean;
  reading(role: ProbeRole): number | null;
  emit(event: BrewEvent): void;
}

/** What one tick found out about the controlling probe. */
export interface Observation {
  seconds: number;
  reading: number | null;
  /** False when the reading is one held over from an earlier tick. */
  fresh: boolean;
  /** The share of those seconds that the elements were on. */
  delivered: number;
  /** °C a second, smoothed. */
  slope: number;
}

/** What an activity wants of the kettle at this moment. */
export interface Plan {
  role: ProbeRole;
  target: number | null;
  /** `hold` regulates to the target, `boil` gives `boil.power`, and a number is a duty from 0 to 1. */
  heat: 'off' | 'hold' | 'boil' | number;
  elements: Elements;
  pump: boolean;
  pumpRequired: boolean;
  /** The clock that pump rests follow; null where there are none. */
  pumpRestMs: number | null;
  sparge: boolean;
}

export const IDLE_PLAN: Readonly<Plan> = {
  role: 'idle',
  target: null,
  heat: 'off',
  elements: 'primary',
  pump: false,
  pumpRequired: false,
  pumpRestMs: null,
  sparge: false,
};

export interface TimerView {
  state: Timer['state'];
  elapsedMs: number;
  totalMs: number | null;
}

/** A brew, manual mode or an autotune. */
export interface Activity {
  readonly mode: Mode;
  readonly stage: Stage;
  readonly session: State['session'];
  /** Moves timers on. With 0 it only draws the consequences of a command. */
  elapse(ms: number): void;
  observe(observation: Observation): void;
  plan(): Plan;
  /** The time until the plan changes by the clock alone, where that can fall between ticks. */
  msToNextChange(): number;
  timer(): TimerView | null;
  summary(): string;
}
