// A recipe and the brewer's options to a schedule.
import { Refusal, quote } from '../../api/errors.js';
import type { Schedule } from '../../api/types.js';
import { parseSchedule } from '../../core/brew/schedule.js';
import type { Settings } from '../../core/settings/schema.js';
import { formatVolume, formatWeight, measuresOf } from '../../core/units/measures.js';
import { formatTemperature, round } from '../../core/units/temperature.js';
import { looksGarbled } from '../../text/decode.js';
import { planAdditions } from './plan-additions.js';
import { planMash } from './plan-mash.js';
import type { Mash } from './plan-mash.js';
import { planMashAdditions } from './plan-reminders.js';
import type { Planning } from './planning.js';
import type { ExportedRecipe, Recipe, Supplied } from './recipe.js';

export interface Planned {
  name: string;
  schedule: Schedule;
  warnings: string[];
}

export interface Refused {
  name: string;
  error: string;
}

export type Options = Pick<Settings, 'recipe' | 'display'>;

const SUPPLY_BOIL = 'supply a time (--boil 60, or "boilMinutes" in recipe/save)';
const NO_BOIL_TIME =
  'The recipe has no boil time: supply one (--boil 60, or "boilMinutes" in recipe/save; 0 for no boil).';

function namesToCheck({ name, boil, hopStands, grain = [] }: Schedule): string[] {
  const additions = [boil, ...hopStands].flatMap((part) => part.additions);
  const garbled = [name, ...[...additions, ...grain].map((ingredient) => ingredient.name)].find(looksGarbled);
  return garbled ? [`${quote(garbled)} looks garbled: save the file as UTF-8 and import it again.`] : [];
}

export const suppliesAnything = (supplied: Supplied): boolean =>
  Object.values(supplied).some((value) => value !== undefined && value !== false);

/** Null when it is missing. Exporters write 0 for a time that was never set, so 0 is believed only if nothing boils. */
function boilTime({ boilMinutes, additions, details }: ExportedRecipe, planning: Planning): number | null {
  const minutes = round(boilMinutes ?? -1, 2);
  if (minutes > 0) return minutes;
  const boiled = additions.some(({ use, minutes }) => use === 'first-wort' || (use === 'boil' && minutes));
  if (minutes < 0 || boiled || !details) return null;
  planning.warn(`There is no boil: its time is 0, and nothing is boiled. If that is wrong, ${SUPPLY_BOIL}.`);
  return 0;
}

function planExported(recipe: ExportedRecipe, options: Options, supplied: Supplied): Planned {
  const warnings = new Set(recipe.notes);
  const measures = measuresOf(options.display);
  const planning: Planning = {
    warn: (text) => warnings.add(text),
    degrees: (celsius) => formatTemperature(celsius, options.display.unit),
    measures,
    volume: (litres) => formatVolume(litres, measures),
    weight: (grams) => formatWeight(grams, measures),
  };
  const boilMinutes = supplied.boilMinutes ?? boilTime(recipe, planning);
  let mash: Mash;
  try {
    mash = planMash(recipe, supplied, options.recipe, planning);
  } catch (error) {
    // Name all that is missing at once.
    if (error instanceof Refusal && boilMinutes === null) error.message += ` ${NO_BOIL_TIME}`;
    throw error;
  }
  if (boilMinutes === null) throw new Refusal('invalid', NO_BOIL_TIME);
  const schedule = parseSchedule({
    name: recipe.name,
    ...mash.fields,
    ...planMashAdditions(recipe, mash, planning),
    ...planAdditions(recipe, boilMinutes, planning),
  });
  return { name: recipe.name, schedule, warnings: [...warnings, ...namesToCheck(schedule)] };
}

export function planRecipe(recipe: Recipe, options: Options, supplied: Supplied = {}): Planned | Refused {
  const { name } = recipe;
  if ('error' in recipe) return recipe;
  if ('schedule' in recipe) {
    if (suppliesAnything(supplied))
      return { name, error: 'This is a schedule, which is brewed as typed: edit the file.' };
    return { name, schedule: { ...recipe.schedule, name }, warnings: namesToCheck(recipe.schedule) };
  }
  try {
    return planExported(recipe, options, supplied);
  } catch (error) {
    if (error instanceof Refusal) return { name, error: error.message };
    throw error;
  }
}

/** Among several recipes, what is supplied goes only to those that need it: a sound mash is never replaced in bulk. */
export function suppliedTo(recipe: Recipe, among: number, options: Options, supplied: Supplied): Supplied {
  if (among === 1 || !suppliesAnything(supplied)) return supplied;
  const { boilMinutes, ...mash } = supplied;
  const needed = [{}, { boilMinutes }, mash].find((part) => 'schedule' in planRecipe(recipe, options, part));
  return needed ?? supplied;
}
