// Brewfather's own JSON. It is metric whatever the app shows: hops in grams, fermentables in kilograms.
import type { Recipe } from '../recipe.js';
import { RecipeBuilder, isTrue, objectOf, textOf, useOf } from './builder.js';
import { isUnitOf } from '../../../core/units/quantity.js';

type Fields = Record<string, unknown>;

/** A batch export holds its recipe. */
export function brewfatherRecipeIn(value: unknown): Fields | undefined {
  return [objectOf(objectOf(value).recipe), objectOf(value)].find(
    (fields) => fields._type === 'recipe' || ['boilTime', 'fermentables', 'hops'].some((key) => key in fields),
  );
}

function addition(recipe: RecipeBuilder, item: Fields, unit: string): void {
  recipe.addition({
    name: item.name,
    use: item.use,
    time: { value: item.time, unit: isTrue(item.timeIsDays) ? 'days' : 'min' },
    weight: isUnitOf('kilograms', unit) ? { value: item.amount, unit } : undefined,
    temperature: item.temp,
  });
}

export function readBrewfatherRecipe(root: Fields): Recipe {
  return RecipeBuilder.build(root.name, (recipe) => {
    recipe.boil(root.boilTime);
    recipe.entries(objectOf(root.mash).steps, 'mash steps').forEach((step, index) => {
      const water = index === 0 ? objectOf(root.data).mashWaterAmount : undefined;
      recipe.step({ temperature: step.stepTemp, time: step.stepTime, water });
    });
    for (const malt of recipe.entries(root.fermentables, 'fermentables')) {
      if ((useOf(malt.use) ?? 'mash') !== 'mash') continue;
      recipe.fermentable({ name: malt.name, type: malt.type, weight: malt.amount });
    }
    for (const hop of recipe.entries(root.hops, 'hops')) addition(recipe, hop, 'g');
    for (const misc of recipe.entries(root.miscs, 'additions')) addition(recipe, misc, textOf(misc.unit));
  });
}
