// Files list the sparge and a kettle sour among the mash steps. This sorts them from what is done on the grain.
import { Refusal, quote } from '../../api/errors.js';
import type { Schedule } from '../../api/types.js';
import { SCHEDULE_LIMITS } from '../../core/brew/schedule.js';
import { round, toCelsius } from '../../core/units/temperature.js';
import type { Planning } from './planning.js';
import { SOURING } from './recipe.js';
import type { Details, ExportedRecipe, MashStep } from './recipe.js';

/** Numbered as in the file, so that a warning can be traced to it. */
export type NumberedStep = MashStep & { number: number };

export interface SortedSteps {
  onGrain: NumberedStep[];
  sparges: NumberedStep[];
  sour: Schedule['sour'];
}

const SPARGE_NAME = /sparg|nachguss|anschwänz/i;
const NOT_A_SPARGE = /\b(no|before|pre|without)\W*sparg/i;
const MASH_OUT_NAME = /mash.?out|abmaisch/i;
const SOUR_MASH_NAME = /sour.?mash|mash.?sour|sauermaische/i;

const inCelsius = (step: MashStep): MashStep => ({
  ...step,
  temperature: step.temperature && toCelsius(step.temperature),
  endTemperature: null,
});

/** BeerXML and others have no type for these steps: a name, or a long cool hold, is all that tells. */
function withKindGuessed(step: NumberedStep, planning: Planning): NumberedStep {
  const { number, name = '', kind, temperature, minutes } = step;
  if (number === 1 || (kind && kind !== 'infusion' && kind !== 'temperature')) return step;
  const onlyHeats = MASH_OUT_NAME.test(name) && !step.litres;
  if (SPARGE_NAME.test(name) && !NOT_A_SPARGE.test(name) && !onlyHeats) {
    planning.warn(`Mash step ${number} is named ${quote(name)}, so it is taken as the sparge and not as a rest.`);
    return { ...step, kind: 'sparge' };
  }
  if (!temperature || temperature > SOURING.hottest || (minutes ?? 0) < SOURING.shortestMinutes) return step;
  if (SOUR_MASH_NAME.test(name)) return { ...step, kind: 'sour-mash' };
  planning.warn(`Mash step ${number} is long and cool, so it is taken as a kettle sour, off the grain.`);
  return { ...step, kind: 'sour-wort' };
}

function checkedSour({ temperature, minutes }: NonNullable<Details['sour']>, planning: Planning): Schedule['sour'] {
  if (!temperature || temperature < 1 || !minutes || minutes < 0) {
    planning.warn('The souring has no time or no temperature, so it is left out.');
    return undefined;
  }
  if (temperature > SCHEDULE_LIMITS.hottestRest) {
    throw new Refusal(
      'invalid',
      `The souring is at ${planning.degrees(temperature)}: correct the recipe, or add --fahrenheit ("fahrenheit" in recipe/save) if its mash is in Fahrenheit.`,
    );
  }
  if (temperature > SOURING.hottest) {
    planning.warn(`The souring is at ${planning.degrees(temperature)}, which is hot for the bacteria: check it.`);
  }
  if (minutes > SCHEDULE_LIMITS.sourMinutes) planning.warn('The souring is cut to a week, the longest that is timed.');
  return { temperature: round(temperature, 2), minutes: Math.min(round(minutes, 2), SCHEDULE_LIMITS.sourMinutes) };
}

export function sortSteps(recipe: ExportedRecipe, fahrenheit: boolean, planning: Planning): SortedSteps {
  const steps = recipe.steps.map((step, index) => ({ ...(fahrenheit ? inCelsius(step) : step), number: index + 1 }));
  if (!recipe.details) return { onGrain: steps, sparges: [], sour: undefined };
  const all = steps.map((step) => withKindGuessed(step, planning));
  const souring = all.find(({ kind }) => kind === 'sour-wort');
  const sorted: Omit<SortedSteps, 'sour'> = { onGrain: [], sparges: [] };
  for (const step of all) {
    const { number, kind, temperature, minutes } = step;
    if (step === souring || kind === 'drain') continue;
    const reads = `Mash step ${number} (${planning.degrees(temperature ?? 0)} for ${round(minutes ?? 0, 1)} min)`;
    if (kind === 'sparge') {
      sorted.sparges.push(step);
      if (minutes) planning.warn(`${reads} is the sparge, which is not timed: do it as the malt comes out.`);
    } else if (souring && number > souring.number) {
      planning.warn(`${reads} is left out: it comes after the souring, which the boil follows.`);
    } else if (souring && number > 1 && (temperature ?? 0) > SCHEDULE_LIMITS.hottestRest) {
      planning.warn(`${reads} is left out: the wort is not heated again before it is soured.`);
    } else {
      if (kind === 'sour-mash') planning.warn(`${reads} is a sour mash: it is held as a rest, on the grain.`);
      sorted.onGrain.push(step);
    }
  }
  if (souring && recipe.details.sour) planning.warn('The recipe sours twice: only the first is in the schedule.');
  const sour = souring ?? recipe.details.sour;
  return { ...sorted, sour: sour && checkedSour(sour, planning) };
}
