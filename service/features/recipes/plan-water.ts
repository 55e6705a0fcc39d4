// A recipe's water: what the kettle is filled with and how hot, later infusions and decoctions, and the sparge.
import type { Rest, Water } from '../../api/types.js';
import { SCHEDULE_LIMITS } from '../../core/brew/schedule.js';
import type { Settings } from '../../core/settings/schema.js';
import { round, toCelsius } from '../../core/units/temperature.js';
import { strikeTemperature } from '../calculators/formulas.js';
import type { PlannedRest } from './plan-rests.js';
import type { NumberedStep } from './plan-steps.js';
import type { Planning } from './planning.js';
import type { Details } from './recipe.js';

type Options = Settings['recipe'];

/** The least water, in litres for each kilogram of grain: for any mash, and for a first rest that others follow. */
const LEAST_WATER = { usual: 1.5, thick: 1 };
const MOST_STRIKE_RISE = 15;
const BOILING = { celsius: 100, fahrenheit: 212 };
const SPARGE = { coolest: 10, hottest: 90 };
/** Volumes that differ by less than this share are the same one, rounded twice. */
const SAME_VOLUME = 0.01;

const isVolume = (litres: number | null | undefined): litres is number =>
  round(litres ?? 0, 2) > 0 && Number(litres) <= SCHEDULE_LIMITS.litres;

/** Some exporters write the water's temperature in °F with no unit. */
function waterCelsius(written: number | null | undefined): number | undefined {
  if (!written || written < 0 || written > BOILING.fahrenheit + 1) return undefined;
  return round(Math.min(BOILING.celsius, written > BOILING.celsius + 1 ? toCelsius(written) : written), 2);
}

export interface MashWater {
  /** The water of the first rest, which exporters may put on a step of no time before it. 0 when not given. */
  first: number;
  later: Map<NumberedStep, number>;
}

export function splitWater(steps: NumberedStep[], planning: Planning): MashWater {
  const firstRest = steps.find((step) => step.minutes)?.number ?? Infinity;
  const water: MashWater = { first: 0, later: new Map() };
  let total = 0;
  for (const step of steps) {
    const { number, kind, litres } = step;
    if (!isVolume(litres)) continue;
    if (kind !== 'infusion' && total > 0 && Math.abs(litres - total) < SAME_VOLUME * total) {
      planning.warn(`Mash step ${number} repeats the ${planning.volume(litres)} in the mash, so none is added there.`);
      continue;
    }
    total += litres;
    if (number <= firstRest) water.first += litres;
    else water.later.set(step, litres);
  }
  return water;
}

/** The kettle's fill when no step is left to add water. */
export const allWater = ({ first, later }: MashWater): number =>
  first && [...later.values()].reduce((sum, litres) => sum + litres, first);

interface Before {
  temperature: number;
  /** The mash as litres of water that hold as much heat. 0 when not known. */
  litres: number;
}

function infusionTemperature({ rest, step }: PlannedRest, litres: number, before: Before, planning: Planning): number {
  // Such a step adds water and leaves the rise to the element.
  if (step.kind === 'temperature') return rest.temperature;
  const rise = rest.temperature - before.temperature;
  const given = waterCelsius(step.waterTemperature);
  if (given !== undefined && (rise <= 0 || given >= rest.temperature)) return given;
  const needed = before.litres > 0 || rise <= 0 ? rest.temperature + (rise * before.litres) / litres : BOILING.celsius;
  const temperature = round(Math.max(0, Math.min(BOILING.celsius, needed)), 1);
  const lack = `The infusion of mash step ${step.number} has no usable temperature`;
  const shortfall = needed > BOILING.celsius ? ', and the element makes up the rest' : '';
  planning.warn(`${lack}, so it is reckoned at ${planning.degrees(temperature)}${shortfall}.`);
  return temperature;
}

function decoction({ number, drawn = {} }: NumberedStep, { warn, degrees }: Planning): Rest['decoction'] {
  const { litres, restTemperature, restMinutes, boilMinutes } = drawn;
  const work = [
    ...(restTemperature && restMinutes ? [`rests at ${degrees(restTemperature)} for ${restMinutes} min`] : []),
    ...(boilMinutes ? [`boils for ${boilMinutes} min`] : []),
  ];
  if (work.length > 0) warn(`The decoction of mash step ${number} ${work.join(' and ')}: time that yourself.`);
  return isVolume(litres) ? { litres: round(litres, 2) } : {};
}

/** Gives each rest after the first the infusion or decoction that reaches it. */
export function withRises(
  rests: PlannedRest[],
  { first, later }: MashWater,
  grainKg: number,
  options: Options,
  planning: Planning,
): PlannedRest[] {
  const { warn, volume } = planning;
  let heatHeld = first && first + options.grainHeatRatio * grainKg;
  return rests.map((planned, index) => {
    const { rest, step } = planned;
    const [earlier, litres, of] = [rests[index - 1]?.rest, later.get(step), `of mash step ${step.number}`];
    if (!earlier) return planned;
    if (options.infusions === 'heat') {
      const why = 'as recipe.infusions is "heat"';
      if (litres) warn(`The ${volume(litres)} ${of} goes in at the start, ${why}.`);
      if (step.kind === 'decoction') warn(`The decoction ${of} is left to the element, ${why}.`);
      return planned;
    }
    const before = { temperature: earlier.temperature, litres: heatHeld };
    heatHeld &&= heatHeld + (litres ?? 0);
    if (step.kind === 'decoction') {
      if (litres) warn(`Add the ${volume(litres)} of water ${of} with its decoction: there is no prompt for it.`);
      return { step, rest: { ...rest, decoction: decoction(step, planning) } };
    }
    if (!litres) {
      if (step.kind === 'infusion') warn(`The infusion ${of} has no amount, so the element makes the rise.`);
      return planned;
    }
    const infusion = { litres: round(litres, 2), temperature: infusionTemperature(planned, litres, before, planning) };
    return { step, rest: { ...rest, infusion } };
  });
}

export interface DoughIn {
  rest: number;
  litres: number;
  grainKg: number;
  /** A thick first rest is ordinary when it is cool, or more water follows. */
  mayBeThick: boolean;
  /** The strike that the author chose, and the one that the file's program worked out. */
  chosen?: number;
  worked?: number;
}

export function planStrike(doughIn: DoughIn, options: Options, planning: Planning): number {
  const { rest, litres, grainKg, mayBeThick } = doughIn;
  if (options.strike === 'fixed') return options.fixedStrike;
  if (options.strike === 'firstRest') return rest;
  const chosen = waterCelsius(doughIn.chosen) ?? 0;
  if (chosen >= 1 && chosen - rest < MOST_STRIKE_RISE) return chosen;
  if (doughIn.chosen)
    planning.warn(`The dough-in at ${planning.degrees(doughIn.chosen)} is not plausible, and is ignored.`);
  const fallBack = (reason: string): number => {
    const worked = waterCelsius(doughIn.worked) ?? 0;
    const believed = worked > rest && worked - rest < MOST_STRIKE_RISE;
    const [strike, source] = believed ? [worked, "the recipe's own"] : [rest, 'that of the first rest'];
    planning.warn(`${reason}, so the strike temperature is ${source}, ${planning.degrees(strike)}.`);
    return strike;
  };
  if (litres === 0) return fallBack('The recipe gives no amount of mash water');
  if (grainKg === 0) return fallBack('The recipe gives no weight of grain');
  if (litres / grainKg < (mayBeThick ? LEAST_WATER.thick : LEAST_WATER.usual)) {
    return fallBack(`Mash water of ${round(litres / grainKg, 2)} L per kg of grain is not plausible`);
  }
  const strike = strikeTemperature({ rest, grainKg, litres, ...options });
  if (strike - rest >= MOST_STRIKE_RISE || strike < 1) {
    return fallBack(`The calculated ${planning.degrees(strike)} is not plausible`);
  }
  return round(strike, 2);
}

/** Too little is left out: the prompt would have the brewer heat a kettle that is all but dry. */
export function planFill(litres: number | undefined, grainKg: number, planning: Planning): Water {
  if (!isVolume(litres)) return {};
  if (litres >= LEAST_WATER.thick * grainKg) return { mashLitres: round(litres, 2) };
  planning.warn(`${planning.volume(litres)} of water cannot wet the grain, and is left out: work out the amount.`);
  return {};
}

export function planSparge(sparges: NumberedStep[], details: Details, planning: Planning): Water {
  const litres = sparges.reduce((sum, step) => sum + Math.max(0, step.litres ?? 0), 0) || details.spargeLitres;
  // Programs write a sparge temperature for a recipe that has no sparge water too.
  const written = details.spargeLitres === 0 && sparges.length === 0 ? 0 : details.spargeTemperature;
  const given = sparges[0]?.temperature || written;
  const temperature = waterCelsius(given) ?? 0;
  const plausible = temperature >= SPARGE.coolest && temperature <= SPARGE.hottest;
  if (given && !plausible)
    planning.warn(`Sparge water at ${planning.degrees(given)} is not plausible, and is left out.`);
  return {
    ...(isVolume(litres) && { spargeLitres: round(litres, 2) }),
    ...(plausible && { spargeTemperature: temperature }),
    ...(isVolume(details.preBoilLitres) && { preBoilLitres: round(details.preBoilLitres, 2) }),
  };
}
