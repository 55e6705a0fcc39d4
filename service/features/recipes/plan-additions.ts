// A recipe's hops and other additions to first-wort additions, boil additions and hop stands.
import { quote } from '../../api/errors.js';
import type { HopStand, Ingredient, Schedule, TimedIngredient } from '../../api/types.js';
import { SCHEDULE_LIMITS } from '../../core/brew/schedule.js';
import { round, toCelsius } from '../../core/units/temperature.js';
import type { Planning } from './planning.js';
import type { ExportedRecipe, RecipeAddition } from './recipe.js';

const DEFAULT_STAND = { start: 99, keep: 80 };
const BOILING = { celsius: 100, fahrenheit: 212 };
const MOST_USUAL_GRAMS = 5000;
const SUGAR_MINUTES = 10;
/** The most of one hop, for each kilogram of grain, that passes without a warning. */
const MOST_HOP_GRAMS = { perKg: 100, anyway: 500 };

type Dosed = Pick<RecipeAddition, 'name' | 'grams' | 'amount' | 'kind'>;

const longestFirst = (a: TimedIngredient, b: TimedIngredient): number => b.minutes - a.minutes;

export function ingredient({ name, grams, amount, kind }: Dosed, { warn, weight }: Planning): Ingredient {
  if (!grams) return amount ? { name, amount } : { name };
  const impossible = grams < 0 || grams > SCHEDULE_LIMITS.grams;
  if (impossible || (grams > MOST_USUAL_GRAMS && kind !== 'extract')) {
    warn(`${quote(name)} weighs ${weight(grams)} in the file: check the amount.`);
  }
  return impossible ? { name } : { name, grams: round(grams, 3) };
}

function minutesInBoil(addition: RecipeAddition, boil: number, planning: Planning): number {
  const { name, use, minutes, temperature, kind } = addition;
  if (minutes === null && use === 'boil' && (kind === 'extract' || kind === 'sugar')) {
    // The hops' bitterness was reckoned with the extract in the wort. Sugar needs only to dissolve.
    const guess = kind === 'extract' ? boil : Math.min(boil, SUGAR_MINUTES);
    const when = guess === boil ? 'at the start of the boil' : `${guess} min before the end of the boil`;
    planning.warn(`${quote(name)} has no time, so it goes in ${when}. Stir it in with the heat off, or it may scorch.`);
    return guess;
  }
  if (minutes === null || minutes < 0 || (use === 'stand' && temperature)) {
    const unheld = temperature ? `, with no stand at ${planning.degrees(temperature)}` : '';
    planning.warn(`${quote(name)} has ${minutes ? 'a negative' : 'no'} time, so it goes in at flame-out${unheld}.`);
    return 0;
  }
  if (round(minutes, 2) <= boil) return round(minutes, 2);
  planning.warn(
    `${quote(name)} is listed for ${round(minutes, 1)} min, longer than the boil, so it goes in at the start.`,
  );
  return boil;
}

function standTemperatures({ name, temperature }: RecipeAddition, planning: Planning): Omit<HopStand, 'additions'> {
  const { warn, degrees } = planning;
  if (temperature === null || temperature < 1 || temperature > BOILING.fahrenheit) {
    const { start, keep } = DEFAULT_STAND;
    const lack = temperature ? `an impossible stand temperature (${round(temperature, 1)})` : 'no stand temperature';
    warn(`${quote(name)} has ${lack}, so its stand starts at ${degrees(start)} and is kept above ${degrees(keep)}.`);
    return DEFAULT_STAND;
  }
  const fahrenheit = round(temperature, 2) > BOILING.celsius;
  const held = round(fahrenheit ? toCelsius(temperature) : temperature, 2);
  if (fahrenheit) {
    warn(`${quote(name)} has a stand above boiling, so its ${round(temperature, 1)} is taken as Fahrenheit.`);
  }
  if (held >= DEFAULT_STAND.start)
    warn(`The stand of ${quote(name)} is held at ${degrees(held)}, so it may go on boiling.`);
  return { start: held, keep: held };
}

function planStands(additions: RecipeAddition[], planning: Planning): HopStand[] {
  const byTemperature = new Map<string, HopStand>();
  for (const addition of additions) {
    const { start, keep } = standTemperatures(addition, planning);
    const stand = byTemperature.get(`${start} ${keep}`) ?? { start, keep, additions: [] };
    byTemperature.set(`${start} ${keep}`, stand);
    stand.additions.push({ ...ingredient(addition, planning), minutes: round(addition.minutes ?? 0, 2) });
  }
  const stands = [...byTemperature.values()].sort((a, b) => b.start - a.start || b.keep - a.keep);
  stands.forEach((stand, index) => {
    stand.additions.sort(longestFirst);
    const next = stands[index + 1];
    if (!next || next.start <= stand.keep) return;
    stand.keep = next.start;
    planning.warn(`Hop stand ${index + 1} is kept above ${planning.degrees(next.start)}, where the next one starts.`);
  });
  return stands;
}

export function planAdditions(
  { additions: all, grainKg }: ExportedRecipe,
  boilMinutes: number,
  planning: Planning,
): Pick<Schedule, 'boil' | 'hopStands' | 'firstWortAdditions'> {
  const mostHops = Math.max(MOST_HOP_GRAMS.anyway, MOST_HOP_GRAMS.perKg * grainKg);
  for (const { name, kind, grams } of all) {
    if (kind !== 'hop' || !grams || grams <= mostHops) continue;
    planning.warn(`${quote(name)} weighs ${planning.weight(grams)} in the file: check the amount.`);
  }
  const stands = (addition: RecipeAddition): boolean => addition.use === 'stand' && (addition.minutes ?? 0) > 0;
  const additions = all
    .filter((addition) => (addition.use === 'boil' || addition.use === 'stand') && !stands(addition))
    .map((addition) => ({ ...ingredient(addition, planning), minutes: minutesInBoil(addition, boilMinutes, planning) }))
    .sort(longestFirst);
  const firstWort = all.filter(({ use }) => use === 'first-wort').map((addition) => ingredient(addition, planning));
  return {
    boil: { minutes: boilMinutes, additions },
    hopStands: planStands(all.filter(stands), planning),
    ...(firstWort.length > 0 && { firstWortAdditions: firstWort }),
  };
}
