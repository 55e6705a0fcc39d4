// The kinds of setting. Each knows how to check a value and how to describe itself to a menu, an entity or a page.
import type { z } from 'zod';
import type { Output } from '../../api/types.js';
import { choiceValue, numberValue, switchValue, temperatureValue, textValue } from '../units/values.js';

export interface About {
  /** At most 20 characters, so that it fits the LCD. */
  label: string;
  description: string;
  /** Seldom changed: Home Assistant disables its entity by default. */
  rare?: true;
  /** Of no use on a rig without this output. */
  needs?: Output;
}

export interface Range {
  min: number;
  /** May be Infinity. */
  max: number;
  /** What one press of a key adds. Values between steps are valid, unless `whole`. */
  step: number;
  unit?: string;
  whole?: true;
}

type Kind =
  | { kind: 'switch' }
  | { kind: 'choice'; choices: readonly string[] }
  | { kind: 'probe'; nullable: boolean }
  | ({ kind: 'number'; nullable: boolean } & Range)
  | ({ kind: 'temperature' | 'difference' } & Range);

export type Field<Value = unknown> = About & Kind & { default: Value; schema: z.ZodType<Value> };

/** A number for each probe, under the probe's name. */
export interface PerProbe {
  kind: 'per-probe';
  each: Field<number>;
}

export function toggle(initial: boolean, about: About): Field<boolean> {
  return { kind: 'switch', default: initial, schema: switchValue, ...about };
}

export function choice<const Choice extends string>(
  initial: NoInfer<Choice>,
  choices: readonly Choice[],
  about: About,
): Field<Choice> {
  return { kind: 'choice', choices, default: initial, schema: choiceValue(choices), ...about };
}

export function number(initial: number, range: Range, about: About): Field<number> {
  const schema = numberValue(range.min, range.max, range.whole);
  return { kind: 'number', nullable: false, default: initial, schema, ...range, ...about };
}

export function optionalNumber(range: Range, about: About): Field<number | null> {
  const schema = numberValue(range.min, range.max, range.whole).nullable();
  return { kind: 'number', nullable: true, default: null, schema, ...range, ...about };
}

export function temperature(initial: number, min: number, max: number, about: About): Field<number> {
  const schema = temperatureValue(min, max);
  return { kind: 'temperature', default: initial, schema, min, max, step: 0.5, unit: '°C', ...about };
}

export function difference(initial: number, min: number, max: number, about: About): Field<number> {
  const schema = temperatureValue(min, max, true);
  return { kind: 'difference', default: initial, schema, min, max, step: 0.1, unit: '°C', ...about };
}

/** Stands for the rig's first probe in a default. */
export const FIRST_PROBE = '';

export function probe(initial: string, about: About): Field<string> {
  return { kind: 'probe', nullable: false, default: initial, schema: textValue(100), ...about };
}

export function optionalProbe(about: About): Field<string | null> {
  return { kind: 'probe', nullable: true, default: null, schema: textValue(100).nullable(), ...about };
}
