// A recipe's mash steps to rests, a mash-out and a strike temperature.
import { Refusal } from '../../api/errors.js';
import type { Rest, Schedule } from '../../api/types.js';
import { SCHEDULE_LIMITS } from '../../core/brew/schedule.js';
import { strikeTemperature } from '../calculators/formulas.js';
import type { Settings } from '../../core/settings/schema.js';
import { round, toCelsius } from '../../core/units/temperature.js';
import type { Planning } from './planning.js';
import type { ExportedRecipe, MashStep, Supplied } from './recipe.js';

const COOLEST_MASH_OUT = 75;
const COOLEST_USUAL_REST = 30;
const LEAST_LITRES_PER_KG = 1.5;
const MOST_STRIKE_RISE = 15;
const SUPPLY_MASH = 'supply the mash (--mash 66:60, or "mash" in recipe/save)';

function inCelsius(step: MashStep): MashStep {
  return { ...step, temperature: step.temperature && toCelsius(step.temperature), endTemperature: null };
}

function whyTooHot({ temperature, minutes }: Rest, { degrees }: Planning): string {
  const asCelsius = toCelsius(temperature);
  if (temperature >= 95 && temperature <= 100) {
    return `It may be a decoction's boil, or be in Fahrenheit (then add --fahrenheit, or "fahrenheit" in recipe/save). Otherwise ${SUPPLY_MASH}.`;
  }
  if (asCelsius <= SCHEDULE_LIMITS.hottestRest) {
    return `The file is probably in Fahrenheit (${round(temperature, 1)} °F is ${round(asCelsius, 1)} °C): if so add --fahrenheit, or "fahrenheit" in recipe/save. Otherwise ${SUPPLY_MASH}.`;
  }
  return `Its time and temperature may be swapped (${degrees(minutes)}), or in the wrong unit: correct the recipe, or ${SUPPLY_MASH}.`;
}

function checkedRest(step: MashStep, number: number, planning: Planning): Rest {
  const { temperature, endTemperature } = step;
  const minutes = step.minutes ?? 0;
  if (temperature === null || temperature < 1 || minutes < 0) {
    const fault = minutes < 0 ? 'a negative time' : 'no usable temperature';
    throw new Refusal('invalid', `Mash step ${number} has ${fault}: correct the recipe, or ${SUPPLY_MASH}.`);
  }
  const rest = { temperature: round(temperature, 2), minutes: round(minutes, 2) };
  const reads = `Mash step ${number} is at ${planning.degrees(temperature)} for ${round(minutes, 1)} min`;
  const tooHot = rest.temperature > SCHEDULE_LIMITS.hottestRest;
  const hot = tooHot ? `, above the ${planning.degrees(SCHEDULE_LIMITS.hottestRest)} that a rest may have` : '';
  // An exporter that swaps the two fields still writes the true temperature as the one at the end.
  if (minutes > 0 && endTemperature === minutes && Math.abs(endTemperature - temperature) > 0.5) {
    const swapped = `${reads}${hot}. Its time and temperature look swapped`;
    if (tooHot || !Number.isInteger(minutes)) {
      const mash = `--mash ${round(minutes, 1)}:${round(temperature, 1)}, or "mash" in recipe/save`;
      throw new Refusal('invalid', `${swapped}: correct the recipe, or supply the mash (${mash}).`);
    }
    planning.warn(`${swapped}: check them.`);
  }
  if (tooHot) throw new Refusal('invalid', `${reads}${hot}. ${whyTooHot(rest, planning)}`);
  if (temperature < COOLEST_USUAL_REST) planning.warn(`${reads}, which is cold for a mash: check it.`);
  return rest;
}

function keptSteps(steps: MashStep[], planning: Planning): Rest[] {
  return steps.flatMap((step, index) => {
    if (step.minutes) return checkedRest(step, index + 1, planning);
    const at = step.temperature === null ? '' : ` (${planning.degrees(step.temperature)})`;
    const isMashOut = index > 0 && index === steps.length - 1 && round(step.temperature ?? 0, 2) >= COOLEST_MASH_OUT;
    const outcome = isMashOut ? 'the mash-out ends as soon as it is reached' : 'it is dropped';
    planning.warn(`Mash step ${index + 1}${at} has no time, so ${outcome}.`);
    return isMashOut ? checkedRest(step, index + 1, planning) : [];
  });
}

/** The water of the first rest, which exporters may put on a step of no time before it. */
function firstInfusion(steps: MashStep[]): number {
  const firstRest = steps.findIndex((step) => step.minutes);
  const early = firstRest < 0 ? steps : steps.slice(0, firstRest + 1);
  return early.find(({ litres }) => litres !== null && litres > 0)?.litres ?? 0;
}

function strikeFor(rest: number, recipe: ExportedRecipe, options: Settings['recipe'], planning: Planning): number {
  if (options.strike === 'fixed') return options.fixedStrike;
  if (options.strike === 'firstRest') return rest;
  const useRest = (reason: string): number => {
    planning.warn(`${reason}, so the strike temperature is that of the first rest, ${planning.degrees(rest)}.`);
    return rest;
  };
  const [litres, { grainKg }] = [firstInfusion(recipe.steps), recipe];
  if (litres === 0) return useRest('The recipe gives no amount of mash water');
  if (grainKg === 0) return useRest('The recipe gives no weight of grain');
  if (litres / grainKg < LEAST_LITRES_PER_KG) {
    return useRest(`Mash water of ${round(litres / grainKg, 2)} L per kg of grain is not plausible`);
  }
  const strike = strikeTemperature({ rest, grainKg, litres, ...options });
  if (strike - rest >= MOST_STRIKE_RISE || strike < 1) {
    return useRest(`The calculated ${planning.degrees(strike)} is not plausible`);
  }
  return round(strike, 2);
}

export function planMash(
  recipe: ExportedRecipe,
  supplied: Supplied,
  options: Settings['recipe'],
  planning: Planning,
): Pick<Schedule, 'strike' | 'rests' | 'mashOut'> {
  if (supplied.boilOnly) {
    if (supplied.mash) throw new Refusal('invalid', 'Both a mash and boil only were asked for: choose one.');
    if (recipe.steps.length > 0) planning.warn("The recipe's mash is left out: this is boil only.");
    return { rests: [], mashOut: null };
  }
  const steps =
    supplied.mash?.map((rest) => ({ ...rest, endTemperature: null, litres: null })) ??
    (supplied.fahrenheit ? recipe.steps.map(inCelsius) : recipe.steps);
  const rests = keptSteps(steps, planning);
  const ownMashOut = steps.length > 1 && (rests.at(-1)?.temperature ?? 0) >= COOLEST_MASH_OUT ? rests.pop() : undefined;
  const [first] = rests;
  if (!first) {
    const lack = steps.length === 0 ? 'no mash steps' : 'no mash rest with a time';
    throw new Refusal(
      'invalid',
      `The recipe has ${lack}: ${SUPPLY_MASH}, or brew it as boil only (--boil-only, or "boilOnly" in recipe/save).`,
    );
  }
  const { temperature, minutes } = options.mashOut;
  if (!ownMashOut) {
    planning.warn(
      `The recipe has no mash-out, so the default is added: ${planning.degrees(temperature)} for ${minutes} min.`,
    );
  }
  const strike = strikeFor(first.temperature, recipe, options, planning);
  return { strike, rests, mashOut: ownMashOut ?? { temperature, minutes } };
}
