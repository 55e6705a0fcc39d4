import { quote } from '../../../api/errors.js';
import { amountOf } from '../../../core/units/dose.js';
import { readQuantity } from '../../../core/units/quantity.js';
import { partsOf } from '../../../core/units/typed.js';
import { checkRecipeCount } from '../../../text/limits.js';
import type { Recipe } from '../recipe.js';
import { RecipeBuilder } from './builder.js';
import { quietly } from './reading.js';
import { isTrue, useOf } from './words.js';
import type { Raw } from './words.js';
import { childrenOf, readElements, valuesOf } from './xml.js';
import type { Element } from './xml.js';

type Field = (tag: string) => string | undefined;

const WANTED = new Set([
  ...['HOPS', 'HOP', 'MISCS', 'MISC', 'FERMENTABLES', 'FERMENTABLE', 'MASH', 'MASH_STEPS', 'MASH_STEP', 'EQUIPMENT'],
  ...['NAME', 'BOIL_TIME', 'BOIL_SIZE', 'TYPE', 'AMOUNT', 'AMOUNT_IS_WEIGHT', 'DISPLAY_AMOUNT', 'ADD_AFTER_BOIL'],
  ...['USE', 'TIME', 'HOP_TEMP', 'TEMPERATURE', 'STEP_TEMP', 'STEP_TIME', 'END_TEMP', 'INFUSE_AMOUNT', 'INFUSE_TEMP'],
  ...['DECOCTION_AMT', 'DECOCTION_AMOUNT', 'SPARGE_TEMP', 'TOP_UP_WATER', 'TOP_UP_KETTLE', 'NOTES'],
]);
/** A displayed weight is rounded; a fluid ounce differs from an ounce by more than this. */
const SAME_WEIGHT = 0.03;

/** AMOUNT is in kilograms or litres by its flag. Spoons and counts show only in DISPLAY_AMOUNT. */
function miscDose(recipe: RecipeBuilder, field: Field): Raw {
  const [name, value, flag] = [field('NAME'), field('AMOUNT'), field('AMOUNT_IS_WEIGHT')];
  const [shown] = partsOf(field('DISPLAY_AMOUNT') ?? '');
  const shownAs = shown && amountOf(shown.value, shown.unit)?.unit;
  if (shown?.value && shownAs && (shownAs !== 'ml' || isTrue(flag) || value === undefined)) return shown;
  const shownKg = shown ? readQuantity(shown.value, 'kilograms', shown.unit) : null;
  if (shownKg && value === undefined) return shown;
  const weighed = isTrue(flag) || (shownKg && Math.abs((quietly(value, 'kilograms') ?? 0) / shownKg - 1) < SAME_WEIGHT);
  const dose = { value, unit: weighed ? 'kg' : 'L' };
  if (shownAs || (shownKg && weighed)) return dose;
  const counted = recipe.doseOrCount(name, field('TYPE'), dose);
  if (counted === dose && flag === undefined && quietly(value, 'litres')) {
    recipe.note(`${quote(name ?? '')} is not marked as a weight, so its amount is taken as a volume.`);
  }
  return counted;
}

function fermentable(recipe: RecipeBuilder, field: Field): void {
  const item = { name: field('NAME'), type: field('TYPE') ?? '', dose: field('AMOUNT') };
  const use = field('USE');
  if (use === undefined && isTrue(field('ADD_AFTER_BOIL'))) recipe.afterTheBoil(item);
  else recipe.fermentable({ ...item, use, time: field('TIME') });
}

function fill(recipe: RecipeBuilder, root: Element): void {
  const fieldsOf =
    (element: Element | undefined): Field =>
    (tag) => {
      const [first, ...others] = element ? valuesOf(element, tag) : [];
      if (others.some((other) => other !== first))
        recipe.note(`${tag} is given twice: the first, ${quote(first)}, is used.`);
      return first;
    };
  // Some writers leave out the wrapper, such as HOPS around each HOP.
  const list = (parents: Element[], tag: string, what: string): Field[] => {
    const children = parents.flatMap((parent) => parent.children);
    const found = children
      .flatMap((child) => (child.tag === `${tag}S` ? child.children : child))
      .filter((child) => child.tag === tag && child.children.length > 0);
    recipe.checkCount(found.length, what);
    return found.map(fieldsOf);
  };
  const addition = (field: Field, type: Raw, dose: Raw): void => {
    const hopTemperature = field('HOP_TEMP');
    const temperature = /[1-9]/.test(hopTemperature ?? '') ? hopTemperature : field('TEMPERATURE');
    recipe.addition({ name: field('NAME'), type, use: field('USE'), time: field('TIME'), dose, temperature });
  };

  const [own, equipment] = [fieldsOf(root), fieldsOf(childrenOf(root, 'EQUIPMENT')[0])];
  const topUp = (tag: string): number => quietly(equipment(tag), 'litres') ?? 0;
  recipe.remarks(...valuesOf(root, 'NOTES'));
  recipe.type(own('TYPE'));
  recipe.boil(own('BOIL_TIME'));
  recipe.figures({
    preBoilLitres: own('BOIL_SIZE'),
    spargeTemperature: fieldsOf(childrenOf(root, 'MASH')[0])('SPARGE_TEMP'),
    topUpLitres: topUp('TOP_UP_WATER') + topUp('TOP_UP_KETTLE'),
  });
  for (const field of list([root, ...childrenOf(root, 'MASH')], 'MASH_STEP', 'mash steps')) {
    recipe.step({
      name: field('NAME'),
      type: field('TYPE'),
      temperature: field('STEP_TEMP'),
      time: field('STEP_TIME'),
      endTemperature: field('END_TEMP'),
      water: field('INFUSE_AMOUNT'),
      waterTemperature: field('INFUSE_TEMP'),
      drawn: { volume: field('DECOCTION_AMT') ?? field('DECOCTION_AMOUNT') },
    });
  }
  for (const field of list([root], 'FERMENTABLE', 'fermentables')) fermentable(recipe, field);
  for (const field of list([root], 'HOP', 'hops')) addition(field, 'hop', field('AMOUNT'));
  for (const field of list([root], 'MISC', 'additions')) {
    if (useOf(field('USE')) !== 'later') addition(field, field('TYPE'), miscDose(recipe, field));
  }
}

export function readBeerXml(text: string): Recipe[] {
  const recipes: Recipe[] = [];
  readElements(text, ['RECIPE'], WANTED, (root) => {
    checkRecipeCount(recipes.length + 1);
    recipes.push(RecipeBuilder.build(valuesOf(root, 'NAME')[0], (recipe) => fill(recipe, root)));
  });
  return recipes;
}
