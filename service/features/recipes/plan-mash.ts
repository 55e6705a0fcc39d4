// All that comes before the boil: a mash, a steep or neither, with its grain and water, and the souring.
import { Refusal } from '../../api/errors.js';
import type { Ingredient, Rest, Schedule, Water } from '../../api/types.js';
import { SCHEDULE_LIMITS } from '../../core/brew/schedule.js';
import type { Settings } from '../../core/settings/schema.js';
import { round } from '../../core/units/temperature.js';
import { SUPPLY_MASH, planRests } from './plan-rests.js';
import type { PlannedRest } from './plan-rests.js';
import { sortSteps } from './plan-steps.js';
import type { NumberedStep, SortedSteps } from './plan-steps.js';
import { allWater, planFill, planSparge, planStrike, splitWater, withRises } from './plan-water.js';
import type { MashWater } from './plan-water.js';
import type { Planning } from './planning.js';
import type { Details, ExportedRecipe, Supplied } from './recipe.js';

const USUAL_STEEP = { temperature: 68, minutes: 30 };
const STEEP = { coolest: 40, hottest: 80 };
const HOTTEST_THICK_REST = 60;
/** Generous allowances for what the tun and the grain keep back. */
const MOST_WATER = { perBoilLitre: 1.25, perKg: 1.5 };

export interface Mash {
  fields: Pick<Schedule, 'strike' | 'rests' | 'mashOut' | 'water' | 'grain' | 'sour'>;
  /** The file's number for each rest, and then for the mash-out. Empty when the steps are not the file's. */
  stepNumbers: number[];
  spargeNumbers: number[];
}

interface Job {
  recipe: ExportedRecipe;
  steps: SortedSteps;
  supplied: Supplied;
  options: Settings['recipe'];
  planning: Planning;
}

type Body = Pick<Schedule, 'strike' | 'rests' | 'mashOut'> & { water: Water; stepNumbers?: number[] };

const suppliedSteps = ({ mash }: Supplied): NumberedStep[] | undefined =>
  mash?.map((rest, index) => ({ ...rest, endTemperature: null, litres: null, number: index + 1 }));

/** A recipe from format 1 counts only its first water, wherever that is up to the first rest. */
function firstWaterOnly(steps: NumberedStep[]): MashWater {
  const firstRest = steps.findIndex((step) => step.minutes);
  const early = firstRest < 0 ? steps : steps.slice(0, firstRest + 1);
  return { first: early.find(({ litres }) => litres !== null && litres > 0)?.litres ?? 0, later: new Map() };
}

function noRest(steps: NumberedStep[]): Refusal {
  const lack = steps.length === 0 ? 'no mash steps' : 'no mash rest with a time';
  const boilOnly = 'brew it as boil only (--boil-only, or "boilOnly" in recipe/save)';
  return new Refusal('invalid', `The recipe has ${lack}: ${SUPPLY_MASH}, or ${boilOnly}.`);
}

function defaultMashOut({ options, planning }: Job): Rest {
  const { temperature, minutes } = options.mashOut;
  planning.warn(
    `The recipe has no mash-out, so the default is added: ${planning.degrees(temperature)} for ${minutes} min.`,
  );
  return { temperature, minutes };
}

function checkAgainstBoil(litres: number, { grainKg, details }: ExportedRecipe, { warn, volume }: Planning): void {
  const boil = details?.preBoilLitres;
  if (!boil || litres <= MOST_WATER.perBoilLitre * boil + MOST_WATER.perKg * grainKg) return;
  warn(`The mash has ${volume(litres)} of water in all, far more than a boil of ${volume(boil)} needs: check it.`);
}

function mash(job: Job): Body {
  const { recipe, steps, supplied, options, planning } = job;
  const { grainKg, details } = recipe;
  const water = details ? splitWater(steps.onGrain, planning) : firstWaterOnly(steps.onGrain);
  const used = suppliedSteps(supplied) ?? steps.onGrain;
  const asks = options.infusions === 'ask' && !supplied.mash;
  const firstTimed = used.find((step) => step.minutes)?.number ?? Infinity;
  const hasWork = (step: NumberedStep): boolean =>
    step.number > firstTimed && (water.later.has(step) || step.kind === 'decoction');
  const own = planRests(used, hasWork, planning);
  const [first] = own.rests;
  if (!first) throw noRest(used);
  const planned: PlannedRest[] = own.mashOut ? [...own.rests, own.mashOut] : own.rests;
  const risen = withRises(planned, water, grainKg, options, planning).map(({ rest }) => rest);
  const mashOut = risen[own.rests.length] ?? defaultMashOut(job);

  checkAgainstBoil(allWater(water), recipe, planning);
  const litres = asks ? water.first : allWater(water);
  const { temperature: rest } = first.rest;
  // The file's own strike was meant for its own first rest and first water.
  const asWritten = !supplied.mash && (asks || water.later.size === 0);
  const doughIn = {
    rest,
    litres,
    grainKg,
    mayBeThick: details !== undefined && (rest <= HOTTEST_THICK_REST || (asks && water.later.size > 0)),
    ...(asWritten && { chosen: details?.doughIn, worked: first.step.waterTemperature }),
  };
  return {
    strike: planStrike(doughIn, options, planning),
    rests: risen.slice(0, own.rests.length),
    mashOut,
    water: details ? { ...planFill(litres, grainKg, planning), ...planSparge(steps.sparges, details, planning) } : {},
    stepNumbers: supplied.mash ? [] : planned.map(({ step }) => step.number),
  };
}

/** Programs leave their default mash in an extract recipe, so a step counts only if it is called a steep. */
function steepOf({ steps, planning }: Job, details: Details): Rest {
  const named = steps.onGrain.find(({ name = '' }) => /steep/i.test(name));
  const temperature = named?.temperature ?? details.steepTemperature ?? 0;
  const minutes = named?.minutes ?? details.steepMinutes ?? 0;
  if (steps.onGrain.some((step) => step !== named))
    planning.warn('This is an extract recipe, so its mash is left out.');
  if (temperature >= STEEP.coolest && temperature <= STEEP.hottest && minutes > 0) {
    return { name: 'Steep', temperature: round(temperature, 2), minutes: round(minutes, 2) };
  }
  const usual = `${planning.degrees(USUAL_STEEP.temperature)} for ${USUAL_STEEP.minutes} min`;
  planning.warn(
    `The recipe does not say how to steep its grain, so that is guessed: ${usual}. For another steep, ${SUPPLY_MASH}.`,
  );
  return { name: 'Steep', ...USUAL_STEEP };
}

/** The grain steeps in the water of the boil, and is lifted out with no mash-out. */
function steep(job: Job, details: Details): Body {
  const { recipe, supplied, options, planning } = job;
  const { grainKg } = recipe;
  const rests = supplied.mash ?? [steepOf(job, details)];
  const [first] = rests;
  if (!first) throw noRest([]);
  const water = planFill(details.preBoilLitres, grainKg, planning);
  const doughIn = { rest: first.temperature, litres: water.mashLitres ?? 0, grainKg, mayBeThick: false };
  // A little grain barely cools the water, so a strike that cannot be worked out is no news.
  return { strike: planStrike(doughIn, options, { ...planning, warn: () => undefined }), rests, mashOut: null, water };
}

function boilOnly({ recipe: { steps, details }, planning }: Job): Body {
  if (steps.length > 0) planning.warn("The recipe's mash is left out: this is boil only.");
  else if (details?.grain.length) planning.warn("The recipe's grain is left out: this is boil only.");
  return { rests: [], mashOut: null, water: details?.extract ? planFill(details.preBoilLitres, 0, planning) : {} };
}

function planBody(job: Job): Body {
  const { recipe, supplied } = job;
  if (supplied.boilOnly && supplied.mash) {
    throw new Refusal('invalid', 'Both a mash and boil only were asked for: choose one.');
  }
  if (supplied.boilOnly) return boilOnly(job);
  if (!recipe.details?.extract) return mash(job);
  return recipe.details.grain.length > 0 || supplied.mash ? steep(job, recipe.details) : boilOnly(job);
}

function planGrain({ grain }: Details, planning: Planning): Ingredient[] {
  const most = SCHEDULE_LIMITS.additions;
  if (grain.length > most) planning.warn(`Only the first ${most} of the recipe's ${grain.length} malts are listed.`);
  return grain
    .slice(0, most)
    .map(({ name, grams }) => (grams && grams <= SCHEDULE_LIMITS.grams ? { name, grams: round(grams, 1) } : { name }));
}

export function planMash(
  recipe: ExportedRecipe,
  supplied: Supplied,
  options: Settings['recipe'],
  planning: Planning,
): Mash {
  const { details } = recipe;
  const steps = sortSteps(recipe, supplied.fahrenheit === true, planning);
  const { water, stepNumbers = [], ...body } = planBody({ recipe, steps, supplied, options, planning });
  const grain = details && body.rests.length > 0 ? planGrain(details, planning) : [];
  if (details?.topUpLitres) {
    planning.warn(
      `The recipe tops the wort up with ${planning.volume(details.topUpLitres)} of water: there is no prompt for it.`,
    );
  }
  return {
    fields: {
      ...body,
      ...(Object.keys(water).length > 0 && { water }),
      ...(grain.length > 0 && { grain }),
      ...(steps.sour && { sour: steps.sour }),
    },
    stepNumbers,
    spargeNumbers: steps.sparges.map(({ number }) => number),
  };
}
