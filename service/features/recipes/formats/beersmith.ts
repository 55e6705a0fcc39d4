// BeerSmith's own .bsmx. Whatever the program shows, it is in ounces, US fluid ounces and °F, and numbers its choices.
import { checkRecipeCount } from '../../../text/limits.js';
import type { Recipe } from '../recipe.js';
import { RecipeBuilder } from './builder.js';
import { quietly } from './reading.js';
import { isTrue, kindByType, wordFor } from './words.js';
import type { Raw } from './words.js';
import { childrenOf, readElements, valuesOf } from './xml.js';
import type { Element } from './xml.js';

type Field = (tag: string) => string | undefined;

const prefixed = (prefix: string, names: string): string[] => names.split(' ').map((name) => prefix + name);
const WANTED = new Set([
  ...['STEPS', 'DATA', 'MASHSTEP', 'INGREDIENTS', 'GRAIN', 'HOPS', 'MISC', 'F_MH_SPARGE_TEMP', 'F_MH_BIAB'],
  ...prefixed('F_R_', 'NAME NOTES TYPE EQUIPMENT MASH BOIL_TIME GRAIN_STEEP_TIME GRAIN_STEEP_TEMP'),
  ...prefixed('F_E_', 'BOIL_TIME BOIL_VOL TOP_UP TOP_UP_KETTLE'),
  ...prefixed('F_MS_', 'NAME TYPE STEP_TEMP STEP_TIME INFUSION TUN_ADDITION INFUSION_TEMP DECOCTION_AMT'),
  ...prefixed('F_G_', 'NAME TYPE USE AMOUNT LATE_EXTRACT ADD_AFTER_BOIL'),
  ...prefixed('F_H_', 'NAME USE AMOUNT BOIL_TIME WHIRLPOOL_TEMP'),
  ...prefixed('F_M_', 'NAME TYPE USE AMOUNT UNITS TIME TIME_UNITS'),
]);

/** The second is a recipe that is kept in BeerSmith's cloud folder. */
const RECIPE_TAGS = ['RECIPE', 'F_C_RECIPE'];
const RECIPE_TYPES = ['extract', 'partial mash', 'all grain'];
const STEP_TYPES = ['infusion', 'decoction', 'temperature'];
const GRAIN_TYPES = ['grain', 'extract', 'sugar', 'adjunct', 'dry extract', 'fruit', 'juice', 'honey'];
const GRAIN_USES = ['mash', 'steep', 'boil', 'flame-out', 'primary', 'secondary', 'tertiary', 'bottling', 'sparge'];
const HOP_USES = ['boil', 'dry hop', 'mash', 'first wort', 'whirlpool'];
const MISC_TYPES = ['spice', 'fining', 'water agent'];
const MISC_USES = ['boil', 'mash', 'primary', 'secondary', 'bottling', 'sparge', 'whirlpool'];
const MISC_UNITS = ['mg', 'g', 'oz', 'lb', 'kg', 'ml', 'tsp', 'tbsp', 'cup', 'pt', 'qt', 'l', 'gal', 'item'];
const TIME_UNITS = ['min', 'hr', 'day', 'week'];

const fieldsOf =
  (element: Element | undefined): Field =>
  (tag) =>
    element && valuesOf(element, tag)[0];
const ounces = (value: Raw): Raw => ({ value, unit: 'oz' });
const fluidOunces = (value: Raw): Raw => ({ value, unit: 'floz' });
/** 0 is BeerSmith's blank. */
const fahrenheit = (value: Raw): Raw => (quietly(value, 'celsius') === 0 ? undefined : { value, unit: 'F' });

function fermentable(recipe: RecipeBuilder, field: Field): void {
  const [name, dose] = [field('F_G_NAME'), ounces(field('F_G_AMOUNT'))];
  const type = wordFor(GRAIN_TYPES, field('F_G_TYPE') ?? 0);
  const late = quietly(field('F_G_LATE_EXTRACT'), 'minutes') || undefined;
  const written = wordFor(GRAIN_USES, field('F_G_USE'));
  // The first choice is also what an extract or a sugar has when none was made.
  const use = written === 'mash' && kindByType(type) !== 'grain' ? '' : written;
  if (use === '' && isTrue(field('F_G_ADD_AFTER_BOIL'))) recipe.afterTheBoil({ name, type, dose });
  else recipe.fermentable({ name, type, use, dose, time: use === '' || use === 'boil' ? late : undefined });
}

function fill(recipe: RecipeBuilder, root: Element): void {
  const list = (tags: string[], what: string): Field[] => {
    const found = tags.reduce((parents, tag) => parents.flatMap((parent) => childrenOf(parent, tag)), [root]);
    recipe.checkCount(found.length, what);
    return found.map(fieldsOf);
  };
  const total = (field: Field, what: string, ...tags: string[]): number =>
    tags.reduce((sum, tag) => sum + (recipe.number(fluidOunces(field(tag)), 'litres', what, 'optional') ?? 0), 0);
  const own = fieldsOf(root);
  const equipment = fieldsOf(childrenOf(root, 'F_R_EQUIPMENT')[0]);
  const mash = fieldsOf(childrenOf(root, 'F_R_MASH')[0]);

  recipe.remarks(own('F_R_NOTES'));
  recipe.type(wordFor(RECIPE_TYPES, own('F_R_TYPE')));
  recipe.boil(equipment('F_E_BOIL_TIME') ?? own('F_R_BOIL_TIME'));
  recipe.figures({
    preBoilLitres: fluidOunces(equipment('F_E_BOIL_VOL')),
    topUpLitres: total(equipment, 'The top-up water', 'F_E_TOP_UP', 'F_E_TOP_UP_KETTLE'),
    spargeTemperature: isTrue(mash('F_MH_BIAB')) ? undefined : fahrenheit(mash('F_MH_SPARGE_TEMP')),
    steepTemperature: fahrenheit(own('F_R_GRAIN_STEEP_TEMP')),
    steepMinutes: own('F_R_GRAIN_STEEP_TIME'),
  });
  for (const field of list(['F_R_MASH', 'STEPS', 'DATA', 'MASHSTEP'], 'mash steps')) {
    recipe.step({
      name: field('F_MS_NAME'),
      type: wordFor(STEP_TYPES, field('F_MS_TYPE')),
      temperature: fahrenheit(field('F_MS_STEP_TEMP')),
      time: field('F_MS_STEP_TIME'),
      // The second is the water that fills the tun's dead space.
      water: total(field, 'The water of a mash step', 'F_MS_INFUSION', 'F_MS_TUN_ADDITION'),
      waterTemperature: fahrenheit(field('F_MS_INFUSION_TEMP')),
      drawn: { volume: fluidOunces(field('F_MS_DECOCTION_AMT')) },
    });
  }
  for (const field of list(['INGREDIENTS', 'DATA', 'GRAIN'], 'fermentables')) fermentable(recipe, field);
  for (const field of list(['INGREDIENTS', 'DATA', 'HOPS'], 'hops')) {
    recipe.addition({
      name: field('F_H_NAME'),
      type: 'hop',
      use: wordFor(HOP_USES, field('F_H_USE')),
      time: field('F_H_BOIL_TIME'),
      dose: ounces(field('F_H_AMOUNT')),
      temperature: fahrenheit(field('F_H_WHIRLPOOL_TEMP')),
    });
  }
  for (const field of list(['INGREDIENTS', 'DATA', 'MISC'], 'additions')) {
    recipe.addition({
      name: field('F_M_NAME'),
      type: wordFor(MISC_TYPES, field('F_M_TYPE')),
      use: wordFor(MISC_USES, field('F_M_USE')),
      time: { value: field('F_M_TIME'), unit: wordFor(TIME_UNITS, field('F_M_TIME_UNITS')) },
      dose: { value: field('F_M_AMOUNT'), unit: wordFor(MISC_UNITS, field('F_M_UNITS')) },
    });
  }
}

export const isBeerSmith = (text: string): boolean => /<F_R_NAME[\s/>]/i.test(text);

export function readBeerSmith(text: string): Recipe[] {
  const recipes: Recipe[] = [];
  const onRecord = (root: Element): void => {
    // A whole library has the same tag as the recipes in its folders.
    if (childrenOf(root, 'F_R_NAME').length === 0) return;
    checkRecipeCount(recipes.length + 1);
    recipes.push(RecipeBuilder.build(valuesOf(root, 'F_R_NAME')[0], (recipe) => fill(recipe, root)));
  };
  readElements(text, RECIPE_TAGS, WANTED, onRecord, true);
  return recipes;
}
