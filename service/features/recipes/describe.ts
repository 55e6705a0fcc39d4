// A planned recipe as text for a terminal.
import type { Ingredient, Rest, TimedIngredient } from '../../api/types.js';
import { formatTemperature, round } from '../../core/units/temperature.js';
import type { Unit } from '../../core/units/temperature.js';
import type { Planned, Refused } from './plan.js';

const LABEL_WIDTH = 12;

const row = (label: string, text: string): string => `  ${label.padEnd(LABEL_WIDTH)}${text}`;
const weighed = ({ name, grams }: Ingredient): string => (grams ? `${name}, ${round(grams, 1)} g` : name);
const timed = (addition: TimedIngredient): string => row(`${addition.minutes} min`.padStart(9), weighed(addition));

export function describeRecipe(recipe: Planned | Refused, unit: Unit): string {
  if ('error' in recipe) return [recipe.name, row('Refused', recipe.error)].join('\n');
  const { strike, rests, mashOut, boil, hopStands, mashAdditions = [], firstWortAdditions = [] } = recipe.schedule;
  const degrees = (celsius: number): string => formatTemperature(celsius, unit);
  const held = ({ temperature, minutes }: Rest): string => `${degrees(temperature)} for ${minutes} min`;
  return [
    recipe.name,
    ...(strike === undefined ? [] : [row('Strike', degrees(strike))]),
    ...mashAdditions.map((addition) => row('In the mash', weighed(addition))),
    ...rests.map((rest, index) => row(`Rest ${index + 1}`, held(rest))),
    ...(mashOut ? [row('Mash-out', held(mashOut))] : []),
    ...firstWortAdditions.map((addition) => row('First wort', weighed(addition))),
    row('Boil', boil.minutes > 0 ? `${boil.minutes} min` : 'none'),
    ...boil.additions.map(timed),
    ...hopStands.flatMap(({ start, keep, additions }) => [
      row('Hop stand', start === keep ? degrees(start) : `from ${degrees(start)}, kept above ${degrees(keep)}`),
      ...additions.map(timed),
    ]),
    ...recipe.warnings.map((warning) => row('Warning', warning)),
  ].join('\n');
}
