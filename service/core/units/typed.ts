// Schemas for times, weights, volumes and doses as people type them: "1h 30min", "25g", "1/2 tsp", "4 gal".
import * as z from 'zod';
import { DOSE_UNITS } from '../../api/types.js';
import type { Amount } from '../../api/types.js';
import { amountOf } from './dose.js';
import { readQuantity } from './quantity.js';
import type { Kind } from './quantity.js';
import { round } from './temperature.js';
import { choiceValue, numberValue } from './values.js';

const LONGEST_TEXT = 80;
const LARGEST_DOSE = 1e6;
/** 1,250 is a thousand times more in one country than in the next. */
const THOUSANDS = /^[1-9]\d{0,2},\d{3}$/;
const PART = /\s*(?:(?:(\d+) +)?(\d+)\/([1-9]\d*)|(\d+(?:[.,]\d+)?|\.\d+))\s*(fl\.? ?oz|\p{L}+)\.?/guy;

interface Part {
  value: number;
  unit: string;
}

/** The numbers and their units in text such as "1 lb 4 oz". Empty unless that is all of it, and none is in doubt. */
export function partsOf(typed: string): Part[] {
  if (typed.length > LONGEST_TEXT) return [];
  const text = typed
    .replace(/[¼-¾⅐-⅞]/g, ' $&')
    .normalize('NFKC')
    .replace('⁄', '/')
    .trim()
    .toLowerCase();
  const matches = [...text.matchAll(PART)];
  if (matches.map(([all]) => all).join('') !== text || matches.some((match) => THOUSANDS.test(match[4] ?? '')))
    return [];
  return matches.map(([, whole = 0, over, under, decimal, unit]) => ({
    value: decimal ? Number(decimal.replace(',', '.')) : Number(whole) + Number(over) / Number(under),
    unit: String(unit).replace(/[. ]/g, ''),
  }));
}

/** A bare number is in the field's own unit, of which the kind's unit holds `scale`. */
function measured(kind: Kind, scale: number, max: number, examples: string): z.ZodType<number> {
  const error = `must be a number from 0 to ${max}, or have a unit as in ${examples}`;
  const bare = numberValue(0, max);
  const withUnit = (typed: unknown, context: z.RefinementCtx): unknown => {
    if (typeof typed !== 'string' || !/[a-df-z]/i.test(typed)) return typed;
    const parts = partsOf(typed).map(({ value, unit }) => readQuantity(value, kind, unit) ?? NaN);
    const total = round(parts.reduce((sum, part) => sum + part, 0) * scale, 3);
    if (parts.length > 0 && total <= max) return total;
    context.addIssue({ code: 'invalid_type', expected: 'number', message: error, input: typed });
    return typed;
  };
  return z.preprocess(withUnit, bare);
}

export const minutesValue = (max: number): z.ZodType<number> => measured('minutes', 1, max, '"90 min" or "1h"');
export const gramsValue = (max: number): z.ZodType<number> =>
  measured('kilograms', 1000, max, '"25 g" or "1 oz" (a dose by volume or count is an `amount`)');
export const litresValue = (max: number): z.ZodType<number> => measured('litres', 1, max, '"15 L" or "4 gal"');

function amountFromText(typed: unknown): unknown {
  const [part, ...more] = typeof typed === 'string' ? partsOf(typed) : [];
  return (part && more.length === 0 && amountOf(part.value, part.unit)) || typed;
}

export const amountValue: z.ZodType<Amount> = z.preprocess(
  amountFromText,
  z.strictObject(
    {
      value: numberValue(0, LARGEST_DOSE),
      unit: z.preprocess((unit) => (typeof unit === 'string' ? unit.toLowerCase() : unit), choiceValue(DOSE_UNITS)),
    },
    {
      error: `must be like "4 ml" or {"value":4,"unit":"ml"}, in ${DOSE_UNITS.join(', ')} (a weight goes in \`grams\`)`,
    },
  ),
);
