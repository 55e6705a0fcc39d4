// The steps on the grain to rests, with the checks that catch an exporter's slips.
import { Refusal } from '../../api/errors.js';
import type { Rest } from '../../api/types.js';
import { SCHEDULE_LIMITS } from '../../core/brew/schedule.js';
import { round, toCelsius } from '../../core/units/temperature.js';
import type { NumberedStep } from './plan-steps.js';
import type { Planning } from './planning.js';

export const SUPPLY_MASH = 'supply the mash (--mash 66:60, or "mash" in recipe/save)';
const COOLEST_MASH_OUT = 75;
const COOLEST_USUAL_REST = 30;

/** A rest, and the step of the file that it came from. */
export interface PlannedRest {
  rest: Rest;
  step: NumberedStep;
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

function checkedRest(step: NumberedStep, planning: Planning): Rest {
  const { number, name, temperature, endTemperature } = step;
  const minutes = step.minutes ?? 0;
  if (temperature === null || temperature < 1 || minutes < 0) {
    const fault = minutes < 0 ? 'a negative time' : 'no usable temperature';
    throw new Refusal('invalid', `Mash step ${number} has ${fault}: correct the recipe, or ${SUPPLY_MASH}.`);
  }
  const rest = { ...(name && { name }), temperature: round(temperature, 2), minutes: round(minutes, 2) };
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

const isMashOut = ({ kind, name = '', temperature }: NumberedStep): boolean =>
  kind === 'mash-out' || /^mash.?out|^abmaisch/i.test(name) || round(temperature ?? 0, 2) >= COOLEST_MASH_OUT;

/** `hasWork` tells a step that is worth keeping even with no time. */
export function planRests(
  steps: NumberedStep[],
  hasWork: (step: NumberedStep) => boolean,
  planning: Planning,
): { rests: PlannedRest[]; mashOut: PlannedRest | undefined } {
  const kept = (step: NumberedStep): PlannedRest => ({ rest: checkedRest(step, planning), step });
  const rests = steps.flatMap((step, index) => {
    if (step.minutes) return kept(step);
    const at = step.temperature === null ? '' : ` (${planning.degrees(step.temperature)})`;
    const endsMash = index > 0 && index === steps.length - 1 && isMashOut(step);
    const stays = endsMash || hasWork(step);
    const outcome = stays ? `${endsMash ? 'the mash-out' : 'it'} ends as soon as it is reached` : 'it is dropped';
    if (endsMash && step.kind === 'mash-out') planning.warn(`The mash-out${at} has no time, so it ends once reached.`);
    else planning.warn(`Mash step ${step.number}${at} has no time, so ${outcome}.`);
    return stays ? kept(step) : [];
  });
  const last = rests.at(-1);
  const mashOut = steps.length > 1 && last && isMashOut(last.step) ? rests.pop() : undefined;
  return { rests, mashOut };
}
