// The brew sheet: all that a schedule asks the brewer to weigh, measure and do, in the order of the day.
import type { Ingredient, Rest, Schedule, TimedIngredient } from '../../api/types.js';
import type { Settings } from '../../core/settings/schema.js';
import { describeIngredient, formatVolume, formatWeight, measuresOf } from '../../core/units/measures.js';
import { formatTemperature, round } from '../../core/units/temperature.js';
import type { Planned, Refused } from './plan.js';

type Display = Settings['display'];
/** An empty label goes on from the row above. */
export type Row = [label: string, text: string];

const LABEL_WIDTH = 12;
const LONGEST_IN_MINUTES = 180;

const line = ([label, text]: Row): string => `${label.padEnd(LABEL_WIDTH)}${text}`;
const under = (label: string, texts: string[]): Row[] => texts.map((text, index) => [index === 0 ? label : '', text]);
const duration = (minutes: number): string =>
  minutes > LONGEST_IN_MINUTES && minutes % 30 === 0 ? `${minutes / 60} h` : `${round(minutes, 2)} min`;

/** The sheet for a table, such as one in Home Assistant. */
export function sheetRows(schedule: Schedule, display: Display): Row[] {
  const { strike, rests, mashOut, sour, boil, hopStands, water = {}, grain = [] } = schedule;
  const measures = measuresOf(display);
  const degrees = (celsius: number): string => formatTemperature(celsius, display.unit);
  const volume = (litres: number): string => formatVolume(litres, measures);
  const dose = (ingredient: Ingredient): string => describeIngredient(ingredient, measures);
  const doses = (label: string, list: Ingredient[] = []): Row[] => under(label, list.map(dose));
  const timed = (list: TimedIngredient[] = []): Row[] =>
    list.toSorted((a, b) => b.minutes - a.minutes).map((one) => [`${one.minutes} min`.padStart(9), dose(one)]);
  const held = ({ temperature, minutes }: Rest): string =>
    `${degrees(temperature)}${minutes > 0 ? ` for ${duration(minutes)}` : ', until reached'}`;
  const rest = (label: string, step: Rest): Row[] => {
    const { name, infusion, decoction, reminders } = step;
    const drawn = decoction?.litres ? volume(decoction.litres) : 'part';
    return [
      ...under('Infusion', infusion ? [`${volume(infusion.litres)} of water at ${degrees(infusion.temperature)}`] : []),
      ...under('Decoction', decoction ? [`boil ${drawn} of the mash, and return it`] : []),
      [label, name ? `${held(step)} (${name})` : held(step)],
      ...timed(reminders),
    ];
  };

  const malts = grain.map((malt) => (malt.grams ? `${malt.name}, ${formatWeight(malt.grams, measures)}` : dose(malt)));
  if (grain.length > 1 && grain.every(({ grams }) => grams)) {
    const total = grain.reduce((sum, { grams = 0 }) => sum + grams, 0);
    malts.push(`in all ${formatWeight(total, measures)}`);
  }
  const sparge = [
    ...(water.spargeLitres ? [volume(water.spargeLitres)] : []),
    ...(water.spargeTemperature ? [`at ${degrees(water.spargeTemperature)}`] : []),
  ].join(' ');

  return [
    ...under('Grain', malts),
    ...under('Water', water.mashLitres ? [volume(water.mashLitres)] : []),
    ...under('Strike', strike === undefined ? [] : [degrees(strike)]),
    ...doses('In the mash', schedule.mashAdditions),
    ...rests.flatMap((step, index) => rest(`Rest ${index + 1}`, step)),
    ...(mashOut ? rest('Mash-out', mashOut) : []),
    ...under('Sparge', sparge ? [sparge] : []),
    ...doses('In sparge', schedule.spargeAdditions),
    ...doses('First wort', schedule.firstWortAdditions),
    ...under('Collect', water.preBoilLitres ? [`${volume(water.preBoilLitres)} of wort`] : []),
    ...under('Sour', sour ? [held(sour)] : []),
    ['Boil', boil.minutes > 0 ? `${boil.minutes} min` : 'none'],
    ...timed(boil.additions),
    ...hopStands.flatMap(({ start, keep, additions }): Row[] => [
      ['Hop stand', start === keep ? degrees(start) : `from ${degrees(start)}, kept above ${degrees(keep)}`],
      ...timed(additions),
    ]),
  ];
}

/** The sheet as lines, aligned for a font of fixed width. */
export const brewSheet = (schedule: Schedule, display: Display): string[] => sheetRows(schedule, display).map(line);

/** A recipe's name, its sheet and its warnings, for a terminal. */
export function describeRecipe(recipe: Planned | Refused, display: Display): string {
  const rows: Row[] =
    'error' in recipe
      ? [['Refused', recipe.error]]
      : [...sheetRows(recipe.schedule, display), ...recipe.warnings.map((text): Row => ['Warning', text])];
  return [recipe.name, ...rows.map((row) => `  ${line(row)}`)].join('\n');
}
