import type { Output } from '../../api/types.js';

/** Every output that the controller switches. The master contactor is closed (true) while heat is allowed. */
export type Switch = Output | 'contactor';
export type Levels = Record<Switch, boolean>;

export interface Fitting {
  /** Null when unknown, and for outputs that are not heaters. */
  watts: number | null;
  minOnMs: number;
  minOffMs: number;
}

/** The outputs that a rig has. */
export type Fittings = Partial<Record<Switch, Fitting>>;

export const ALL_OFF: Readonly<Levels> = {
  primary: false,
  secondary: false,
  sparge: false,
  pump: false,
  buzzer: false,
  contactor: false,
};

/** From two snapshots of the running totals of time on. */
export function secondsOnBetween(before: Record<Output, number>, now: Record<Output, number>): Record<Output, number> {
  const seconds = (output: Output): number => (now[output] - before[output]) / 1000;
  return {
    primary: seconds('primary'),
    secondary: seconds('secondary'),
    sparge: seconds('sparge'),
    pump: seconds('pump'),
    buzzer: seconds('buzzer'),
  };
}
