// What a file says about a brew day, whatever its format: °C, minutes, grams and litres, and null for "not given".
import { z } from 'zod';
import { SCHEDULE_LIMITS, scheduleSchema } from '../../core/brew/schedule.js';
import { numberValue, switchValue, temperatureValue } from '../../core/units/values.js';

const amount = z.number().nullable();
const step = z.object({ temperature: amount, minutes: amount, endTemperature: amount, litres: amount });
const addition = z.object({
  name: z.string(),
  use: z.enum(['mash', 'first-wort', 'boil', 'stand']),
  minutes: amount,
  grams: amount,
  temperature: amount,
});
const exported = z.object({
  name: z.string(),
  boilMinutes: amount,
  grainKg: z.number(),
  steps: z.array(step),
  additions: z.array(addition),
  /** What the reader guessed or left out. */
  notes: z.array(z.string()),
});
const typed = z.object({ name: z.string(), schedule: scheduleSchema });
const unreadable = z.object({ name: z.string(), error: z.string() });

export const recipeSchema = z.union([exported, typed, unreadable]);
export type MashStep = z.infer<typeof step>;
export type RecipeAddition = z.infer<typeof addition>;
export type ExportedRecipe = z.infer<typeof exported>;
export type Recipe = z.infer<typeof recipeSchema>;

const rest = z.strictObject({
  temperature: temperatureValue(1, SCHEDULE_LIMITS.hottestRest),
  minutes: numberValue(0, SCHEDULE_LIMITS.minutes),
});

/** What the brewer supplies where a recipe is incomplete or wrong. */
export const suppliedSchema = z.strictObject({
  mash: z.array(rest, { error: 'must be a list like [{"temperature":66,"minutes":60}]' }).optional(),
  boilOnly: switchValue.optional(),
  boilMinutes: numberValue(0, SCHEDULE_LIMITS.minutes).optional(),
  fahrenheit: switchValue.optional(),
});
export type Supplied = z.infer<typeof suppliedSchema>;

/** One line of text that is the same however it was composed, and fits a schedule. */
export function tidyName(text: string): string {
  const line = text
    .slice(0, 10 * SCHEDULE_LIMITS.nameLength)
    .normalize('NFC')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return line
    .slice(0, SCHEDULE_LIMITS.nameLength)
    .replace(/\p{Cs}/gu, '')
    .trim();
}
