import * as z from 'zod';
import { check } from '../../api/errors.js';
import type { Rest, Schedule } from '../../api/types.js';
import { amountValue, gramsValue, litresValue, minutesValue } from '../units/typed.js';
import { temperatureValue, textValue } from '../units/values.js';

export const SCHEDULE_LIMITS = {
  nameLength: 200,
  rests: 100,
  additions: 200,
  hopStands: 50,
  minutes: 2880,
  sourMinutes: 7 * 24 * 60,
  grams: 1e6,
  litres: 100_000,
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
const minutes = minutesValue(SCHEDULE_LIMITS.minutes);
const litres = litresValue(SCHEDULE_LIMITS.litres);
const waterTemperature = temperatureValue(0, SCHEDULE_LIMITS.hottestStrike);
const restTemperature = temperatureValue(1, SCHEDULE_LIMITS.hottestRest);
const ingredient = z.strictObject({
  name,
  grams: gramsValue(SCHEDULE_LIMITS.grams).optional(),
  amount: amountValue.optional(),
});
const ingredients = list(ingredient, SCHEDULE_LIMITS.additions);
const timedIngredients = list(ingredient.extend({ minutes }), SCHEDULE_LIMITS.additions);
const rest = z.strictObject({
  name: name.optional(),
  temperature: restTemperature,
  minutes,
  infusion: z
    .strictObject({ litres, temperature: waterTemperature }, { error: 'must be like {"litres":6,"temperature":95}' })
    .optional(),
  decoction: z.strictObject({ litres: litres.optional() }, { error: 'must be like {"litres":5}, or {}' }).optional(),
  reminders: timedIngredients.optional(),
});
const water = z.strictObject(
  {
    mashLitres: litres.optional(),
    spargeLitres: litres.optional(),
    spargeTemperature: waterTemperature.optional(),
    preBoilLitres: litres.optional(),
  },
  { error: 'must be like {"mashLitres":15,"spargeLitres":12}' },
);
const sour = z.strictObject(
  { temperature: restTemperature, minutes: minutesValue(SCHEDULE_LIMITS.sourMinutes) },
  { error: 'must be like {"temperature":35,"minutes":2160}' },
);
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
  spargeAdditions: ingredients.optional(),
  water: water.optional(),
  grain: ingredients.optional(),
  sour: sour.optional(),
});

type Path = (string | number)[];
type Refuse = (path: Path, message: string) => void;

function checkRest(
  { minutes, infusion, decoction, reminders }: Rest,
  path: Path,
  first: boolean,
  refuse: Refuse,
): void {
  if (infusion && decoction) refuse(path, 'has both an infusion and a decoction: keep one, or make two rests');
  if (first && infusion) {
    refuse([...path, 'infusion'], 'has no rest before it: give the first water as water.mashLitres and strike');
  }
  if (first && decoction) refuse([...path, 'decoction'], 'has no rest before it: put it on the rest that it leads to');
  reminders?.forEach((reminder, index) => {
    if (reminder.minutes <= minutes) return;
    refuse(
      [...path, 'reminders', index, 'minutes'],
      `is longer than its rest of ${minutes} minutes: shorten it or lengthen the rest`,
    );
  });
}

function checkAsAWhole(
  { rests, mashOut, sour, boil, hopStands }: z.output<typeof fields>,
  context: z.RefinementCtx,
): void {
  const refuse: Refuse = (path, message) => context.addIssue({ code: 'custom', path, message });
  if (rests.length === 0 && mashOut === null && !sour && boil.minutes === 0 && hopStands.length === 0) {
    refuse([], 'has nothing to brew: give it a rest or a boil');
  }
  rests.forEach((rest, index) => checkRest(rest, ['rests', index], index === 0, refuse));
  if (mashOut) checkRest(mashOut, ['mashOut'], rests.length === 0, refuse);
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
