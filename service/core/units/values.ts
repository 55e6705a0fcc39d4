// Schemas for single values as people and home automation send them: numbers may come as text, switches as ON or OFF.
import * as z from 'zod';
import { parseTemperature } from './temperature.js';

const NUMBER_TEXT = /^[+-]?\d+([.,]\d+)?(e[+-]?\d+)?$/i;
/** Nobody writes 1.2 as 1,200. */
const THOUSANDS = /^[1-9]\d?,\d00$/;
const SWITCH_WORDS = new Map<string, boolean>([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);

function within(min: number, max: number, expected: string): z.ZodNumber {
  const number = z.number({ error: expected }).min(min, { error: expected });
  return max === Infinity ? number : number.max(max, { error: expected });
}

function numberFromText(value: unknown, context: z.RefinementCtx | null): unknown {
  if (typeof value === 'string' && THOUSANDS.test(value.trim())) {
    context?.addIssue({ code: 'custom', message: 'has a comma that may mark thousands: write it like 1200 or 1.2' });
  }
  return typeof value === 'string' && NUMBER_TEXT.test(value.trim()) ? Number(value.replace(',', '.')) : value;
}

export function numberValue(min: number, max: number, whole = false): z.ZodType<number> {
  const range = max === Infinity ? `of ${min} or more` : `from ${min} to ${max}`;
  const expected = `must be a ${whole ? 'whole ' : ''}number ${range}`;
  const number = within(min, max, expected);
  return z.preprocess(
    (value, context) => numberFromText(value, max >= 1000 ? context : null),
    whole ? number.int({ error: expected }) : number,
  );
}

export function temperatureValue(min: number, max: number, difference = false): z.ZodType<number> {
  const example = difference ? '"1F"' : '"152F"';
  return z.preprocess(
    (value) => (typeof value === 'string' ? (parseTemperature(value, difference) ?? value) : value),
    within(min, max, `must be from ${min} to ${max} °C, as a number or as text with a unit such as ${example}`),
  );
}

export const switchValue: z.ZodType<boolean> = z.preprocess(
  (value) =>
    typeof value === 'string' || typeof value === 'number'
      ? (SWITCH_WORDS.get(String(value).trim().toLowerCase()) ?? value)
      : value,
  z.boolean({ error: 'must be true or false' }),
);

export function choiceValue<const Choice extends string>(choices: readonly Choice[]): z.ZodType<Choice> {
  return z.enum(choices, { error: `must be one of ${choices.join(', ')}` });
}

export function textValue(maxLength: number): z.ZodType<string> {
  const error = `must be text of 1 to ${maxLength} characters`;
  return z.preprocess(
    (value) => (typeof value === 'number' ? String(value) : value),
    z.string({ error }).trim().min(1, { error }).max(maxLength, { error }),
  );
}
