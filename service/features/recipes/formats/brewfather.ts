// Brewfather's own JSON. It is metric whatever the app shows: hops in grams, fermentables in kilograms.
import type { Recipe } from '../recipe.js';
import { RecipeBuilder } from './builder.js';
import { quietly } from './reading.js';
import type { RawAddition } from './builder.js';
import { isTrue, objectOf, stepKindOf, useOf } from './words.js';
import type { Fields } from './words.js';

/** A batch export holds its recipe. */
export function brewfatherRecipeIn(value: unknown): Fields | undefined {
  return [objectOf(objectOf(value).recipe), objectOf(value)].find(
    (fields) => fields._type === 'recipe' || ['boilTime', 'fermentables', 'hops'].some((key) => key in fields),
  );
}

/** The app reckons the mash water as a whole. A step has its share only in a recipe that was imported into the app. */
function readSteps(recipe: RecipeBuilder, steps: Fields[], data: Fields): void {
  const total = recipe.number(data.mashWaterAmount, 'litres', 'The amount of mash water', 'optional');
  const later = steps
    .slice(1)
    .filter(({ type, name }) => stepKindOf(type) !== 'decoction' && stepKindOf(name) !== 'sparge')
    .reduce((sum, step) => sum + (quietly(step.infuseAmount, 'litres') ?? 0), 0);
  steps.forEach((step, index) => {
    const first = total && total > later ? total - later : step.infuseAmount;
    recipe.step({
      name: step.name,
      type: step.type,
      temperature: step.stepTemp,
      time: step.stepTime,
      water: index === 0 ? first : step.infuseAmount,
      waterTemperature: index === 0 ? (data.strikeTemp ?? step.infuseTemp) : step.infuseTemp,
    });
  });
}

export function readBrewfatherRecipe(root: Fields): Recipe {
  return RecipeBuilder.build(root.name, (recipe) => {
    const [data, equipment, mash] = [objectOf(root.data), objectOf(root.equipment), objectOf(root.mash)];
    const usualStand = equipment.hopstandTemperature || root.avgWeightedHopstandTemp;
    const addition = (item: Fields, unit: unknown): RawAddition => ({
      name: item.name,
      type: item.type,
      use: item.use,
      time: { value: item.time, unit: isTrue(item.timeIsDays) ? 'days' : 'min' },
      dose: { value: item.amount, unit },
      temperature: item.temp || (quietly(item.time, 'minutes') ? usualStand : undefined),
    });

    recipe.remarks(root.notes);
    recipe.type(root.type);
    recipe.boil(root.boilTime);
    recipe.figures({
      spargeLitres: data.spargeWaterAmount,
      spargeTemperature: equipment.spargeTemperature ?? mash.spargeTemp,
      preBoilLitres: root.boilSize,
      topUpLitres: data.topUpWater,
    });
    readSteps(recipe, recipe.entries(mash.steps, 'mash steps'), data);
    for (const item of recipe.entries(root.fermentables, 'fermentables')) {
      recipe.fermentable({ ...addition(item, 'kg'), type: item.type ?? '' });
    }
    const hops = recipe.entries(root.hops, 'hops');
    for (const hop of hops) recipe.addition({ ...addition(hop, 'g'), type: 'hop' });
    for (const misc of recipe.entries(root.miscs, 'additions')) recipe.addition(addition(misc, misc.unit));
    for (const { name, time } of recipe.entries(root.boilSteps, 'boil steps'))
      recipe.addition({ name, use: 'boil', time });

    const stand = quietly(root.hopStandMinutes, 'minutes') ?? 0;
    if (stand > 0 && !hops.some(({ use, time }) => useOf(use) === 'stand' && time)) recipe.standWithoutHops(stand);
  });
}
