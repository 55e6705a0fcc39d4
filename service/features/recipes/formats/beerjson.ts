import { quote } from '../../../api/errors.js';
import type { Recipe } from '../recipe.js';
import { RecipeBuilder, objectOf, textOf, useOf } from './builder.js';
import { isUnitOf, readQuantity } from '../../../core/units/quantity.js';

type Fields = Record<string, unknown>;

/** A boil step that starts or ends below this is on its way to or from the boil. */
const NEAR_BOILING = 90;
const MINUTES_PER_DAY = 1440;

const celsius = (raw: unknown): number | null =>
  readQuantity(objectOf(raw).value, 'celsius', textOf(objectOf(raw).unit));
const minutes = (raw: unknown): number | null =>
  readQuantity(objectOf(raw).value, 'minutes', textOf(objectOf(raw).unit));

/** BeerJSON has no use for first wort or whirlpool: the boil step that an addition points to tells. */
function useOfStep(step: Fields): 'first wort' | 'whirlpool' | 'boil' {
  const name = textOf(step.name);
  if (/pre.?boil|first.?wort/i.test(name)) return 'first wort';
  if (/whirl|stand\b|steep|post.?boil/i.test(name)) return 'whirlpool';
  const [start, end] = [celsius(step.start_temperature), celsius(step.end_temperature)];
  if (start !== null && end !== null && start < NEAR_BOILING && end > start) return 'first wort';
  return (end ?? start ?? NEAR_BOILING) < NEAR_BOILING ? 'whirlpool' : 'boil';
}

function addition(recipe: RecipeBuilder, item: Fields, boilSteps: Fields[]): void {
  const timing = objectOf(item.timing);
  const name = quote(textOf(item.name));
  // Files converted from BeerXML keep the true use beside a `timing.use` that is always the boil.
  let use = useOf(item.use) ? item.use : (timing.use ?? item.use);
  let time = timing.duration ?? timing.time ?? item.time;
  let temperature: unknown;
  if (useOf(use ?? 'boil') === 'boil' && timing.step !== undefined && timing.step !== null) {
    const step = boilSteps[Number(textOf(timing.step)) - 1];
    if (step) use = useOfStep(step);
    else if (boilSteps.length > 0)
      recipe.note(`${name} points to a boil step that is missing, so it goes in the boil.`);
    if (use === 'whirlpool') time ??= step?.step_time;
    temperature = step?.end_temperature ?? step?.start_temperature;
  }
  if (useOf(use ?? 'boil') === 'boil' && (minutes(time) ?? 0) >= MINUTES_PER_DAY) {
    recipe.note(`${name} is listed for a day or more in the boil, so it is taken as a dry hop and left out.`);
    return;
  }
  const weighed = isUnitOf('kilograms', textOf(objectOf(item.amount).unit));
  recipe.addition({ name: item.name, use, time, temperature, weight: weighed ? item.amount : undefined });
}

export function readBeerJsonRecipe(root: Fields): Recipe {
  return RecipeBuilder.build(root.name, (recipe) => {
    const [ingredients, boil] = [objectOf(root.ingredients), objectOf(root.boil)];
    recipe.boil(boil.boil_time ?? root.boil_time);
    for (const step of recipe.entries(objectOf(root.mash).mash_steps, 'mash steps')) {
      recipe.step({
        temperature: step.step_temperature,
        time: step.step_time,
        water: step.amount ?? step.infuse_amount,
      });
    }
    for (const malt of recipe.entries(ingredients.fermentable_additions, 'fermentables')) {
      if ((useOf(objectOf(malt.timing).use) ?? 'mash') !== 'mash') continue;
      recipe.fermentable({ name: malt.name, type: malt.type, weight: malt.amount });
    }
    const boilSteps = recipe.entries(boil.boil_steps, 'boil steps');
    const hops = recipe.entries(ingredients.hop_additions, 'hops');
    const others = recipe.entries(ingredients.miscellaneous_additions, 'additions');
    for (const item of [...hops, ...others]) addition(recipe, item, boilSteps);
  });
}
