// Recipes written for the tests, and the shortest way from bytes to a result.
import { readFileSync } from 'node:fs';
import { planRecipe } from '../../../dist/service/features/recipes/plan.js';
import { readRecipes } from '../../../dist/service/features/recipes/read.js';
import { resolveSettings } from '../../../dist/service/core/settings/settings.js';

const text = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

export const SAMPLES = {
  beerXml: text('../../../examples/recipes/pale-ale.xml'),
  beerJson: text('beerjson.json'),
  brewfather: text('brewfather.json'),
  beerSmith: text('beersmith.bsmx'),
  mmum1: text('mmum-1.json'),
  mmum2: text('mmum-2.json'),
  brauhelfer: text('brauhelfer.json'),
  yamlWithUnits: text('../../../examples/recipes/kettle-sour.yaml'),
  yaml: text('../../../examples/recipes/wheat-beer.yaml'),
};

export const tags = (fields) =>
  Object.entries(fields)
    .map(([tag, value]) => `<${tag}>${value}</${tag}>`)
    .join('');

const list = (tag, items) => tags({ [`${tag}S`]: items.map((item) => tags({ [tag]: tags(item) })).join('') });

export const hop = (NAME, USE, TIME, more) => ({ NAME, USE, TIME, AMOUNT: 0.01, ...more });

/** One RECIPE element. A step is [temperature, minutes, litres?, other tags?]. */
export function recipe({ name = 'Test', boil = 60, steps, malts, hops = [], miscs = [], extra = '' } = {}) {
  steps ??= [
    [66, 60, 15],
    [76, 10],
  ];
  const mash = steps.map(([STEP_TEMP, STEP_TIME, INFUSE_AMOUNT = '', more]) => ({
    STEP_TEMP,
    STEP_TIME,
    INFUSE_AMOUNT,
    ...more,
  }));
  const grain = list('FERMENTABLE', malts ?? [{ NAME: 'Malt', TYPE: 'Grain', AMOUNT: 5 }]);
  const fields = tags({ NAME: name, BOIL_TIME: boil, MASH: list('MASH_STEP', mash) });
  return tags({ RECIPE: extra + fields + grain + list('HOP', hops) + list('MISC', miscs) });
}

export const beerXml = (...recipes) => Buffer.from(tags({ RECIPES: recipes.map(recipe).join('\n') }));

const DEFAULTS = resolveSettings({}, []);

export function show(file, supplied, options = {}) {
  const settings = { ...DEFAULTS, recipe: { ...DEFAULTS.recipe, ...options } };
  return readRecipes(Buffer.from(file)).map((one) => planRecipe(one, settings, supplied));
}

export const plan = (fields, supplied, options) => show(beerXml(fields), supplied, options)[0];
