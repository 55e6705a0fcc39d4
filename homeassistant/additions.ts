// The lists in a schedule that an addition can go into, as the options of a select.
import type { Ingredient, Schedule } from '../service/api/types.js';
import { describeIngredient } from '../service/core/units/measures.js';
import type { Measures } from '../service/core/units/measures.js';
import { clip } from './text.js';

export const BOIL = 'Boil';
export const NEW_STAND = 'New hop stand';
export const UNTIMED = {
  Mash: 'mashAdditions',
  Sparge: 'spargeAdditions',
  'First wort': 'firstWortAdditions',
} as const;

export type Listed = Ingredient & { minutes?: number };

/** Each place with the schedule's own list, in the order of a brew. A list that is absent is made. */
export function listsOf(schedule: Schedule): Map<string, Listed[]> {
  const untimed = schedule.strike === undefined ? [] : Object.entries(UNTIMED);
  return new Map<string, Listed[]>([
    ...untimed.map(([place, field]) => [place, (schedule[field] ??= [])] as const),
    [BOIL, schedule.boil.additions],
    ...schedule.hopStands.map(({ additions }, index) => [`Hop stand ${index + 1}`, additions] as const),
  ]);
}

export const placesOf = (schedule: Schedule): string[] => [...listsOf({ ...schedule }).keys(), NEW_STAND];

/** Every addition, under a name that no other has. */
export function additionsIn(
  schedule: Schedule,
  measures: Measures,
): { option: string; list: Listed[]; index: number }[] {
  return [...listsOf({ ...schedule })]
    .flatMap(([place, list]) => list.map((addition, index) => ({ place, list, addition, index })))
    .map(({ place, list, addition, index }, number) => {
      const dose = describeIngredient({ ...addition, name: clip(addition.name, 60) }, measures);
      const time = addition.minutes === undefined ? '' : `, ${addition.minutes} min`;
      return { option: `${number + 1}. ${dose} (${place.toLowerCase()}${time})`, list, index };
    });
}
