// What a recipe adds before the wort leaves the grain: at dough-in, during a rest, or to the sparge water.
import { quote } from '../../api/errors.js';
import type { Ingredient, Rest, Schedule } from '../../api/types.js';
import { describeIngredient } from '../../core/units/measures.js';
import { round } from '../../core/units/temperature.js';
import { ingredient } from './plan-additions.js';
import type { Mash } from './plan-mash.js';
import type { Planning } from './planning.js';
import type { ExportedRecipe, RecipeAddition } from './recipe.js';

/** What programs write on an addition whose time nobody set, however long the mash. */
const DEFAULT_MINUTES = 60;

/** The place of a rest, with the mash-out last, and the time left in it. */
interface Moment {
  index: number;
  minutes: number;
}

function inStep({ minutes, afterMinutes }: RecipeAddition, index: number, rest: Rest): Moment {
  const left = minutes || rest.minutes - (afterMinutes ?? 0);
  return { index, minutes: Math.max(0, Math.min(rest.minutes, left)) };
}

/** A time in the mash counts back from the end of the last rest. Null when that is the whole mash. */
function inMash({ minutes, afterMinutes }: RecipeAddition, rests: Rest[]): Moment | null {
  const total = rests.reduce((sum, rest) => sum + rest.minutes, 0);
  let left = minutes || (afterMinutes ? total - afterMinutes : 0);
  if (left <= 0 || left >= total) return null;
  for (const [index, rest] of [...rests.entries()].reverse()) {
    if (left <= rest.minutes) return { index, minutes: left };
    left -= rest.minutes;
  }
  return null;
}

/** Null for dough-in. */
function momentOf(addition: RecipeAddition, { fields, stepNumbers }: Mash, { warn }: Planning): Moment | null {
  const { name, kind, step, minutes, afterMinutes } = addition;
  if (step !== undefined) {
    const index = stepNumbers.indexOf(step);
    const rest = index < 0 ? null : (fields.rests[index] ?? fields.mashOut);
    const moment = rest && inStep(addition, index, rest);
    return index === 0 && moment?.minutes === rest?.minutes ? null : moment;
  }
  const listed = minutes || afterMinutes;
  const moment = listed === DEFAULT_MINUTES ? null : inMash(addition, fields.rests);
  if (!moment || kind !== 'water-agent') return moment;
  warn(`${quote(name)} is listed at ${listed} min of the mash, but treats the water, so it goes in at dough-in.`);
  return null;
}

export function planMashAdditions(
  { additions }: ExportedRecipe,
  mash: Mash,
  planning: Planning,
): Pick<Schedule, 'rests' | 'mashOut' | 'mashAdditions' | 'spargeAdditions'> {
  const { rests, mashOut } = structuredClone(mash.fields);
  const { stepNumbers, spargeNumbers } = mash;
  const [doughIn, sparge]: [Ingredient[], Ingredient[]] = [[], []];
  for (const addition of additions) {
    const { name, use, step = 0 } = addition;
    if (use !== 'mash' && use !== 'sparge') continue;
    const dose = ingredient(addition, planning);
    if (rests.length === 0) {
      planning.warn(`${quote(name)} is left out: it goes in the ${use}, and there is none.`);
    } else if (use === 'sparge' || spargeNumbers.includes(step)) {
      sparge.push(dose);
    } else if (step > (stepNumbers[0] ?? 1) && !stepNumbers.includes(step)) {
      const described = describeIngredient(dose, planning.measures);
      planning.warn(
        `${described} goes in at mash step ${step}, which is not a rest here: there is no reminder for it.`,
      );
    } else {
      const moment = momentOf(addition, mash, planning);
      const rest = moment && (rests[moment.index] ?? mashOut);
      if (moment && rest) (rest.reminders ??= []).push({ ...dose, minutes: round(moment.minutes, 2) });
      else doughIn.push(dose);
    }
  }
  return {
    rests,
    mashOut,
    ...(doughIn.length > 0 && { mashAdditions: doughIn }),
    ...(sparge.length > 0 && { spargeAdditions: sparge }),
  };
}
