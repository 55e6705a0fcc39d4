import { Refusal, quote } from '../../../api/errors.js';
import { checkRecipeCount } from '../../../text/limits.js';
import type { Recipe } from '../recipe.js';
import { RecipeBuilder, isTrue } from './builder.js';
import { readElements } from './xml.js';
import type { Element } from './xml.js';

const WANTED = new Set([
  ...['HOPS', 'HOP', 'MISCS', 'MISC', 'FERMENTABLES', 'FERMENTABLE', 'MASH', 'MASH_STEPS', 'MASH_STEP'],
  ...['NAME', 'BOIL_TIME', 'TYPE', 'AMOUNT', 'AMOUNT_IS_WEIGHT', 'ADD_AFTER_BOIL', 'USE', 'TIME'],
  ...['HOP_TEMP', 'TEMPERATURE', 'STEP_TEMP', 'STEP_TIME', 'END_TEMP', 'INFUSE_AMOUNT'],
]);

const childrenOf = (element: Element, tag: string): Element[] => element.children.filter((child) => child.tag === tag);

/** Direct children only: EQUIPMENT has a BOIL_TIME of its own. */
const valuesOf = (element: Element, tag: string): string[] =>
  childrenOf(element, tag).flatMap(({ text }) => text.trim() || []);

function fill(recipe: RecipeBuilder, root: Element): void {
  const field = (element: Element, tag: string): string | undefined => {
    const [first, ...others] = valuesOf(element, tag);
    if (others.some((other) => other !== first))
      recipe.note(`${tag} is given twice: the first, ${quote(first)}, is used.`);
    return first;
  };
  // Some writers leave out the wrapper, such as HOPS around each HOP.
  const list = (parents: Element[], tag: string, what: string): Element[] => {
    const children = parents.flatMap((parent) => parent.children);
    const found = children
      .flatMap((child) => (child.tag === `${tag}S` ? child.children : child))
      .filter((child) => child.tag === tag && child.children.length > 0);
    recipe.checkCount(found.length, what);
    return found;
  };
  const addition = (element: Element, weighed: boolean): void => {
    const hopTemperature = field(element, 'HOP_TEMP');
    recipe.addition({
      name: field(element, 'NAME'),
      use: field(element, 'USE'),
      time: field(element, 'TIME'),
      weight: weighed ? field(element, 'AMOUNT') : undefined,
      temperature: /[1-9]/.test(hopTemperature ?? '') ? hopTemperature : field(element, 'TEMPERATURE'),
    });
  };

  recipe.boil(field(root, 'BOIL_TIME'));
  for (const step of list([root, ...childrenOf(root, 'MASH')], 'MASH_STEP', 'mash steps')) {
    recipe.step({
      temperature: field(step, 'STEP_TEMP'),
      time: field(step, 'STEP_TIME'),
      endTemperature: field(step, 'END_TEMP'),
      water: field(step, 'INFUSE_AMOUNT'),
    });
  }
  for (const malt of list([root], 'FERMENTABLE', 'fermentables')) {
    if (isTrue(field(malt, 'ADD_AFTER_BOIL'))) continue;
    recipe.fermentable({ name: field(malt, 'NAME'), type: field(malt, 'TYPE'), weight: field(malt, 'AMOUNT') });
  }
  for (const hop of list([root], 'HOP', 'hops')) addition(hop, true);
  for (const misc of list([root], 'MISC', 'additions')) addition(misc, isTrue(field(misc, 'AMOUNT_IS_WEIGHT')));
}

export function readBeerXml(text: string): Recipe[] {
  if (text.includes('<F_R_NAME>')) {
    throw new Refusal('invalid', "This is BeerSmith's own format (.bsmx): export the recipe from it as BeerXML.");
  }
  if (/^(<!doctype html|<html)/i.test(text.trimStart())) {
    throw new Refusal('invalid', "This is a web page, not a recipe: use the site's export to download BeerXML.");
  }
  const recipes: Recipe[] = [];
  readElements(text, 'RECIPE', WANTED, (root) => {
    checkRecipeCount(recipes.length + 1);
    recipes.push(RecipeBuilder.build(valuesOf(root, 'NAME')[0], (recipe) => fill(recipe, root)));
  });
  return recipes;
}
