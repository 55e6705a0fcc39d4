// The only place where the logbook knows an output by name. Version 1 of the format gave four outputs fixed places in
// a sample, and its exports gave two of them columns that programs rely on.
import type { Sample } from './sample.js';

const PLACES = ['primary', 'secondary', 'sparge', 'pump'];

/** For a run that does not name its own. */
export const V1_HEATERS = PLACES.slice(0, 3);

/** Every export has these, fitted or not. */
export const FIXED_OUTPUTS = [
  { output: 'sparge', column: 'sparge_percent', field: 'spargePower' },
  { output: 'pump', column: 'pump_percent', field: 'pump' },
];

/** So that a rig with only the outputs of version 1 keeps exactly its columns. */
export const needsOwnColumn = (output: string): boolean => !PLACES.includes(output) && output !== 'buzzer';

/** The sample that a list stands for, as yet unchecked. */
export function sampleFromList([t, temperature, target, power, probes, placed, others]: unknown[]): object | null {
  if (!Array.isArray(placed) || placed.length < PLACES.length) return null;
  const on = { ...(others as object), ...Object.fromEntries(PLACES.map((output, at) => [output, placed[at]])) };
  return { t, temperature, target, power, probes, on };
}

/** For a log that was begun in version 1. Other outputs follow by name, where version 1 does not look. */
export function sampleAsList({ t, temperature, target, power, probes, on }: Sample): unknown[] {
  const others = Object.entries(on).filter(([output]) => !PLACES.includes(output));
  const list = [t, temperature, target, power, probes, PLACES.map((output) => on[output] ?? 0)];
  return others.length > 0 ? [...list, Object.fromEntries(others)] : list;
}
