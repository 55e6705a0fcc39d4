import { z } from 'zod';
import { check } from '../../api/errors.js';
import type { Schedule } from '../../api/types.js';
import { numberValue, temperatureValue, textValue } from '../units/values.js';

export const SCHEDULE_LIMITS = {
  nameLength: 200,
  rests: 100,
  additions: 200,
  hopStands: 50,
  minutes: 2880,
  hottestRest: 85,
  hottestStrike: 100,
  hottestStand: 120,
} as const;

export const LONGEST_DELAY_MINUTES = 7 * 24 * 60;
export const targetValue = temperatureValue(0, 120);

function list<Item>(item: z.ZodType<Item>, most: number): z.ZodType<Item[]> {
  return z.array(item, { error: 'must be a list' }).max(most, { error: `must have at most ${most} entries` });
}

const name = textValue(SCHEDULE_LIMITS.nameLength);
const minutes = numberValue(0, SCHEDULE_LIMITS.minutes);
const ingredient = z.strictObject({ name, grams: numberValue(0, 1e6).optional() });
const ingredients = list(ingredient, SCHEDULE_LIMITS.additions);
const timedIngredients = list(ingredient.extend({ minutes }), SCHEDULE_LIMITS.additions);
const rest = z.strictObject({ temperature: temperatureValue(1, SCHEDULE_LIMITS.hottestRest), minutes });
const standTemperature = temperatureValue(1, SCHEDULE_LIMITS.hottestStand);
const hopStand = z
  .strictObject({ start: standTemperature, keep: standTemperature.optional(), additions: timedIngredients })
  .transform(({ start, keep = start, additions }) => ({ start, keep, additions }));

const fields = z.strictObject({
  name: name.default('Unnamed brew'),
  strike: temperatureValue(1, SCHEDULE_LIMITS.hottestStrike).nullish(),
  rests: list(rest, SCHEDULE_LIMITS.rests).default([]),
  mashOut: rest.nullable().default(null),
  boil: z.strictObject(
    { minutes, additions: timedIngredients.default([]) },
    { error: 'must be like {"minutes":60}, with 0 minutes for no boil' },
  ),
  hopStands: list(hopStand, SCHEDULE_LIMITS.hopStands).default([]),
  mashAdditions: ingredients.optional(),
  firstWortAdditions: ingredients.optional(),
});

function checkAsAWhole({ rests, mashOut, boil, hopStands }: z.output<typeof fields>, context: z.RefinementCtx): void {
  const refuse = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: 'custom', path, message });
  if (rests.length === 0 && mashOut === null && boil.minutes === 0 && hopStands.length === 0) {
    refuse([], 'has nothing to brew: give it a rest or a boil');
  }
  boil.additions.forEach((addition, index) => {
    if (addition.minutes <= boil.minutes) return;
    refuse(
      ['boil', 'additions', index, 'minutes'],
      `is longer than the boil of ${boil.minutes} minutes: shorten it or lengthen the boil`,
    );
  });
  hopStands.forEach(({ start, keep, additions }, index) => {
    const keptBefore = hopStands[index - 1]?.keep ?? Infinity;
    if (keep > start) refuse(['hopStands', index, 'keep'], `must be at most its start, ${start} °C`);
    if (start > keptBefore) {
      refuse(
        ['hopStands', index, 'start'],
        `must be at most the keep before it, ${keptBefore} °C: list the hottest stand first`,
      );
    }
    if (additions.length === 0)
      refuse(['hopStands', index, 'additions'], "is empty: the longest one sets the stand's length");
  });
}

export const scheduleSchema: z.ZodType<Schedule> = fields
  .superRefine(checkAsAWhole)
  .transform(({ name, strike, ...others }) => {
    const first = others.rests[0] ?? others.mashOut;
    return first ? { name, strike: strike ?? first.temperature, ...others } : { name, ...others };
  });

export function parseSchedule(input: unknown): Schedule {
  return check(scheduleSchema, input, 'the schedule');
}
