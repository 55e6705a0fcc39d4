import { OUTPUTS } from '../../api/types.js';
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

export function byName<Name extends string, Value>(
  names: readonly Name[],
  valueOf: (name: Name) => Value,
): Record<Name, Value> {
  const values = {} as Record<Name, Value>;
  for (const name of names) values[name] = valueOf(name);
  return values;
}

export const ALL_OFF: Readonly<Levels> = byName([...OUTPUTS, 'contactor'], () => false);

/** From two snapshots of the running totals of time on. */
export function secondsOnBetween(before: Record<Output, number>, now: Record<Output, number>): Record<Output, number> {
  return byName(Object.keys(now) as Output[], (output) => (now[output] - before[output]) / 1000);
}
