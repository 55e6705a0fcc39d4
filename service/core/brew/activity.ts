import type { BrewEvent, Mode, Stage, State, Timer } from '../../api/types.js';
import type { RigDescription } from '../rig/description.js';
import type { Focus, Plan } from '../rig/plan.js';
import type { Ending } from '../safety/attendance.js';
import type { Limits } from '../safety/inputs.js';
import type { Settings } from '../settings/schema.js';

/** What an activity may know of the world, and its ways to speak to it. */
export interface Surroundings {
  readonly settings: Settings;
  readonly rig: RigDescription;
  readonly fitted: { pump: boolean; sparge: boolean };
  /** False while an alarm keeps the heat off in the vessel that the activity goes by. */
  readonly heatAllowed: boolean;
  /** The float switch is open. */
  readonly lowWater: boolean;
  readonly limits: Limits;
  /** The plateau of the last boil, if it was found below `boil.temperature`. */
  readonly lastBoiledAt: number | null;
  /** What the model makes of the volume in the vessel that the activity goes by. */
  litres(): number | null;
  reading(focus: Focus): number | null;
  emit(event: BrewEvent): void;
  /** Something has changed that must be told and, unless it is `passing`, stored. */
  noteChange(kind?: 'stored' | 'passing'): void;
  /** Restarts the count towards `heat-timeout`. */
  noteNewStep(): void;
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
  /** The most of their power that the plan allowed them. */
  mostPower: number;
  /** With no grain probe: the power shows that the grain is still taking up heat. */
  soaking: boolean;
  /** With one: `mash.maxDifference` is what holds the heat back. */
  limited: boolean;
}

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
  ending(): Ending;
  /** A person has acted. */
  attended?(): void;
  /** `boil.power` was lowered. */
  turnDownBoil?(): void;
  /** The time until the plan changes by the clock alone, where that can fall between ticks. */
  msToNextChange(): number;
  timer(): TimerView | null;
  summary(): string;
}
