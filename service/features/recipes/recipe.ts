// What a file says about a brew day, whatever its format: °C, minutes, grams and litres, and null for "not given".
import * as z from 'zod';
import { DOSE_UNITS } from '../../api/types.js';
import { SCHEDULE_LIMITS, scheduleSchema } from '../../core/brew/schedule.js';
import { minutesValue } from '../../core/units/typed.js';
import { switchValue, temperatureValue } from '../../core/units/values.js';

/** A step that is cooler and longer than this can only be meant for lactic bacteria. */
export const SOURING = { hottest: 52, shortestMinutes: 360 };

const amount = z.number().nullable();
const known = z.number().optional();
const step = z.object({
  temperature: amount,
  minutes: amount,
  endTemperature: amount,
  /** The water that the step adds. */
  litres: amount,
  name: z.string().optional(),
  kind: z
    .enum(['infusion', 'temperature', 'decoction', 'mash-out', 'sparge', 'drain', 'sour-mash', 'sour-wort'])
    .optional(),
  waterTemperature: known,
  /** The part that a decoction draws, and what is done with it. */
  drawn: z.object({ litres: known, restTemperature: known, restMinutes: known, boilMinutes: known }).optional(),
});
const addition = z.object({
  name: z.string(),
  use: z.enum(['mash', 'sparge', 'first-wort', 'boil', 'stand']),
  /** The time that it spends in the mash, the boil or the stand. */
  minutes: amount,
  grams: amount,
  temperature: amount,
  amount: z.object({ value: z.number(), unit: z.enum(DOSE_UNITS) }).optional(),
  kind: z.enum(['hop', 'extract', 'sugar', 'water-agent']).optional(),
  /** The mash step that it goes into, counted from 1. Then `minutes` is its time in that step. */
  step: known,
  /** In place of `minutes`: how far into the mash, or into its step, it goes in. */
  afterMinutes: known,
});
const details = z.object({
  grain: z.array(z.object({ name: z.string(), grams: amount })),
  /** Made from malt extract, so that its grain is steeped. */
  extract: z.boolean(),
  steepTemperature: known,
  steepMinutes: known,
  /** A strike that the recipe's author chose, as against one that a program worked out for a mash tun. */
  doughIn: known,
  spargeLitres: known,
  spargeTemperature: known,
  preBoilLitres: known,
  topUpLitres: known,
  sour: z.object({ temperature: amount, minutes: amount }).optional(),
});
const exported = z.object({
  name: z.string(),
  boilMinutes: amount,
  /** What goes in at dough-in. */
  grainKg: z.number(),
  steps: z.array(step),
  additions: z.array(addition),
  /** What the reader guessed or left out. */
  notes: z.array(z.string()),
  /**
   * Absent from a recipe that was saved in format 1, as is every other optional field. Such a recipe must go on giving
   * the schedule that it gave: temperatures, times and weights, and nothing more.
   */
  details: details.optional(),
});
const typed = z.object({ name: z.string(), schedule: scheduleSchema });
const unreadable = z.object({ name: z.string(), error: z.string() });

export const recipeSchema = z.union([exported, typed, unreadable]);
export type MashStep = z.infer<typeof step>;
export type RecipeAddition = z.infer<typeof addition>;
export type Details = z.infer<typeof details>;
export type ExportedRecipe = z.infer<typeof exported>;
export type Recipe = z.infer<typeof recipeSchema>;

const rest = z.strictObject({
  temperature: temperatureValue(1, SCHEDULE_LIMITS.hottestRest),
  minutes: minutesValue(SCHEDULE_LIMITS.minutes),
});

/** What the brewer supplies where a recipe is incomplete or wrong. */
export const suppliedSchema = z.strictObject({
  mash: z.array(rest, { error: 'must be a list like [{"temperature":66,"minutes":60}]' }).optional(),
  boilOnly: switchValue.optional(),
  boilMinutes: minutesValue(SCHEDULE_LIMITS.minutes).optional(),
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
