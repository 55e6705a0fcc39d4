// A recipe and the brewer's options to a schedule.
import { Refusal, quote } from '../../api/errors.js';
import type { Schedule } from '../../api/types.js';
import { parseSchedule } from '../../core/brew/schedule.js';
import type { Settings } from '../../core/settings/schema.js';
import { formatTemperature, round } from '../../core/units/temperature.js';
import { looksGarbled } from '../../text/decode.js';
import { planAdditions } from './plan-additions.js';
import { planMash } from './plan-mash.js';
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

const NO_BOIL_TIME =
  'The recipe has no boil time: supply one (--boil 60, or "boilMinutes" in recipe/save; 0 for no boil).';

function namesToCheck({ name, boil, hopStands }: Schedule): string[] {
  const additions = [boil, ...hopStands].flatMap((part) => part.additions);
  const garbled = [name, ...additions.map((addition) => addition.name)].find(looksGarbled);
  return garbled ? [`${quote(garbled)} looks garbled: save the file as UTF-8 and import it again.`] : [];
}

export const suppliesAnything = (supplied: Supplied): boolean =>
  Object.values(supplied).some((value) => value !== undefined && value !== false);

function planExported(recipe: ExportedRecipe, options: Options, supplied: Supplied): Planned {
  const warnings = new Set(recipe.notes);
  const planning: Planning = {
    warn: (text) => warnings.add(text),
    degrees: (celsius) => formatTemperature(celsius, options.display.unit),
  };
  // Exporters write 0 for a boil time that was never set.
  const boilMinutes = supplied.boilMinutes ?? (Math.max(0, round(recipe.boilMinutes ?? 0, 2)) || null);
  let mash: ReturnType<typeof planMash>;
  try {
    mash = planMash(recipe, supplied, options.recipe, planning);
  } catch (error) {
    // Name all that is missing at once.
    if (error instanceof Refusal && boilMinutes === null) error.message += ` ${NO_BOIL_TIME}`;
    throw error;
  }
  if (boilMinutes === null) throw new Refusal('invalid', NO_BOIL_TIME);
  const additions = planAdditions(recipe.additions, boilMinutes, mash.rests.length > 0, planning);
  const schedule = parseSchedule({ name: recipe.name, ...mash, ...additions });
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
