import { quote } from '../../../api/errors.js';
import { round } from '../../../core/units/temperature.js';
import { SOURING } from '../recipe.js';
import type { Recipe } from '../recipe.js';
import { RecipeBuilder } from './builder.js';
import { quietly } from './reading.js';
import type { RawAddition } from './builder.js';
import { isBlank, isTrue, objectOf, textOf, useOf } from './words.js';
import type { Fields } from './words.js';

type Role = 'first wort' | 'whirlpool' | 'boil' | 'sour';

/** A boil step that starts or ends below this is on its way to or from the boil. */
const NEAR_BOILING = 90;
const STAND_NAME = /whirl|stand\b|steep/i;
const MINUTES_PER_DAY = 1440;

/** BeerJSON has no use for first wort or whirlpool, and no type for a boil step: its name and temperatures tell. */
function roleOf(step: Fields): Role {
  const name = textOf(step.name);
  const [start, end] = [quietly(step.start_temperature, 'celsius'), quietly(step.end_temperature, 'celsius')];
  const warm = (start ?? end ?? 0) <= SOURING.hottest;
  const long = (quietly(step.step_time, 'minutes') ?? 0) >= SOURING.shortestMinutes;
  if (warm && (/sour|lacto|acidif/i.test(name) ? !/boil|chill|cool/i.test(name) || long : long && start !== null))
    return 'sour';
  if (/pre.?boil|first.?wort/i.test(name)) return 'first wort';
  if (STAND_NAME.test(name) || /post.?boil/i.test(name)) return 'whirlpool';
  if (start !== null && end !== null && start < NEAR_BOILING && end > start) return 'first wort';
  return (end ?? start ?? NEAR_BOILING) < NEAR_BOILING ? 'whirlpool' : 'boil';
}

/** When and where an ingredient goes in. Undefined when it is left out. */
function timingOf(recipe: RecipeBuilder, item: Fields, boilSteps: Fields[]): Omit<RawAddition, 'name'> | undefined {
  const timing = objectOf(item.timing);
  const name = quote(textOf(item.name));
  // Files converted from BeerXML keep the true use beside a `timing.use` that is always the boil.
  let use = useOf(item.use) ? item.use : (timing.use ?? item.use);
  const number = isBlank(timing.step) ? undefined : (quietly(timing.step, 'minutes') ?? 0);
  if (useOf(use) === 'mash') {
    // A converted file's `time` is BeerXML's, the time in the mash.
    if (useOf(item.use)) return { use, time: timing.duration ?? timing.time ?? item.time };
    return { use, step: number, time: timing.duration, after: timing.time };
  }
  let time = timing.duration ?? timing.time ?? item.time;
  let temperature: unknown;
  if (useOf(use ?? 'boil') === 'boil' && number !== undefined) {
    const step = boilSteps[number - 1];
    if (step) use = roleOf(step);
    else if (boilSteps.length > 0)
      recipe.note(`${name} points to a boil step that is missing, so it goes in the boil.`);
    if (use === 'sour') return void recipe.note(`${name} goes in as the souring begins: there is no reminder for it.`);
    if (use === 'whirlpool') time ??= step?.step_time;
    temperature = step?.end_temperature ?? step?.start_temperature;
  }
  if (useOf(use ?? 'boil') === 'boil' && (quietly(time, 'minutes') ?? 0) >= MINUTES_PER_DAY) {
    return void recipe.note(
      `${name} is listed for a day or more in the boil, so it is taken as a dry hop and left out.`,
    );
  }
  if (isTrue(timing.continuous) && useOf(use) !== 'later') {
    recipe.note(`${name} is added little by little: only its start is announced.`);
  }
  return { use, time, temperature };
}

const minutesOf = (step: Fields): number => round(quietly(step.step_time, 'minutes') ?? 0, 1);
const boiledIn = (steps: Fields[]): number =>
  steps.reduce((sum, step) => sum + (roleOf(step) === 'boil' ? minutesOf(step) : 0), 0);

function readSouring(recipe: RecipeBuilder, step: Fields): void {
  recipe.sour(step.start_temperature ?? step.end_temperature, step.step_time);
  const [start, end] = [quietly(step.start_temperature, 'celsius'), quietly(step.end_temperature, 'celsius')];
  if (start !== null && end !== null && start !== end) {
    recipe.note('The souring ends at another temperature, but is held at that of its start.');
  }
}

/** The schedule has one boil, after any souring, and a stand only for its additions. */
function readBoil(recipe: RecipeBuilder, steps: Fields[], written: unknown, stepsInUse: Set<number>): void {
  steps.forEach((step, index) => {
    if (roleOf(step) === 'sour') readSouring(recipe, step);
    else if (STAND_NAME.test(textOf(step.name)) && minutesOf(step) > 0 && !stepsInUse.has(index + 1)) {
      recipe.note(
        `The step ${quote(textOf(step.name))} of ${minutesOf(step)} min has no additions, so it is not timed.`,
      );
    }
  });
  const souring = Math.max(
    0,
    steps.findIndex((step) => roleOf(step) === 'sour'),
  );
  const [before, after] = [boiledIn(steps.slice(0, souring)), boiledIn(steps.slice(souring))];
  if (before > 0 && after > 0) {
    recipe.note(`The boil of ${before} min before the souring is left out: the wort is soured as it leaves the grain.`);
    return recipe.boil(after);
  }
  if (before > 0) recipe.note('The recipe boils before it sours. Here the wort is soured first, and boiled after.');
  const [boiled, total] = [before + after, quietly(written, 'minutes')];
  recipe.boil(written ?? (boiled || undefined));
  if (total && boiled > 0 && Math.abs(total - boiled) >= 1) {
    recipe.note(
      `The boil time of ${round(total, 1)} min is used, though the steps that boil last ${boiled} min: check it.`,
    );
  }
}

export function readBeerJsonRecipe(root: Fields): Recipe {
  return RecipeBuilder.build(root.name, (recipe) => {
    const [ingredients, boil] = [objectOf(root.ingredients), objectOf(root.boil)];
    const boilSteps = recipe.entries(boil.boil_steps, 'boil steps');
    const fermentables = recipe.entries(ingredients.fermentable_additions, 'fermentables');
    const hops = recipe.entries(ingredients.hop_additions, 'hops');
    const others = recipe.entries(ingredients.miscellaneous_additions, 'additions');
    const timings = [...fermentables, ...hops, ...others].map((item) => objectOf(item.timing));
    const inBoil = timings.filter(({ use }) => useOf(use ?? 'boil') === 'boil');

    recipe.remarks(root.notes);
    recipe.type(root.type);
    readBoil(
      recipe,
      boilSteps,
      boil.boil_time ?? root.boil_time,
      new Set(inBoil.map(({ step }) => Number(textOf(step)))),
    );
    recipe.figures({ preBoilLitres: boil.pre_boil_size ?? root.boil_size });
    for (const step of recipe.entries(objectOf(root.mash).mash_steps, 'mash steps')) {
      recipe.step({
        name: step.name,
        type: step.type,
        temperature: step.step_temperature,
        time: step.step_time,
        water: step.amount ?? step.infuse_amount,
        waterTemperature: step.infuse_temperature,
      });
    }
    for (const item of fermentables) {
      const timing = timingOf(recipe, item, boilSteps);
      if (isTrue(item.add_after_boil) && !timing?.use)
        recipe.afterTheBoil({ name: item.name, type: item.type, dose: item.amount });
      else if (timing) recipe.fermentable({ name: item.name, type: item.type ?? '', dose: item.amount, ...timing });
    }
    for (const { name, timing } of recipe.entries(ingredients.culture_additions, 'cultures')) {
      if ((useOf(objectOf(timing).use) ?? 'later') === 'later') continue;
      recipe.note(`The culture ${quote(textOf(name))} goes in on brew day: there is no reminder that names it.`);
    }
    for (const item of hops) {
      const timing = timingOf(recipe, item, boilSteps);
      if (timing) recipe.addition({ name: item.name, type: 'hop', dose: item.amount, ...timing });
    }
    for (const item of others) {
      const timing = timingOf(recipe, item, boilSteps);
      if (!timing || useOf(timing.use) === 'later') continue;
      const { value, unit } = objectOf(item.amount);
      const dose = recipe.doseOrCount(item.name, item.type, { value, unit: textOf(unit) });
      recipe.addition({ name: item.name, type: item.type, dose, ...timing });
    }
  });
}
