// A schedule's additions and reminders, each with the step and the moment at which it is due.
import { Refusal, quote } from '../../api/errors.js';
import type { Addition, Ingredient, Schedule, Stage, TimedIngredient } from '../../api/types.js';
import { minutesToMs } from './steps.js';

export interface Cue {
  /** Its place in the schedule, which is also its id unless an edit has moved it. */
  slot: string;
  addition: Omit<Addition, 'status'>;
  step: string;
  /** Null for one that is due as its step begins. */
  remainingMs: number | null;
  /** What its announcement begins with. */
  call: string;
}

/** By slot, for the additions that an edit has moved or brought. */
export type AdditionIds = Readonly<Record<string, string>>;

export const listOf = (slot: string): string => slot.slice(0, slot.lastIndexOf('-'));

export function cuesOf(schedule: Schedule, ids: AdditionIds): Cue[] {
  const cues = (
    list: string,
    step: string,
    stage: Stage,
    call: string,
    items: (Ingredient | TimedIngredient)[] = [],
  ): Cue[] =>
    items
      .map((ingredient, index) => {
        const slot = `${list}-${index + 1}`;
        const remainingMs = 'minutes' in ingredient ? minutesToMs(ingredient.minutes) : null;
        return { slot, addition: { id: ids[slot] ?? slot, ...ingredient, stage }, step, remainingMs, call };
      })
      .sort((a, b) => Number(b.remainingMs) - Number(a.remainingMs));
  const { rests, mashOut, hopStands } = schedule;
  return [
    ...cues('mash', 'dough-in', 'dough-in', 'Add now to the mash', schedule.mashAdditions),
    ...rests.flatMap(({ reminders }, index) =>
      cues(`rest-${index + 1}`, `rest-${index + 1}`, 'rest', 'Now', reminders),
    ),
    ...cues('mash-out', 'mash-out', 'mash-out', 'Now', mashOut?.reminders),
    ...cues('sparge', 'malt-out', 'malt-out', 'Add now to the sparge water', schedule.spargeAdditions),
    ...cues('first-wort', 'malt-out', 'malt-out', 'Add now to the first wort', schedule.firstWortAdditions),
    ...cues('boil', 'boil', 'boil', 'Add now', schedule.boil.additions),
    ...hopStands.flatMap(({ additions }, index) =>
      cues(`stand-${index + 1}`, `stand-${index + 1}`, 'hop-stand', 'Add now', additions),
    ),
  ];
}

type Likeness = (old: Cue, next: Cue) => boolean;

const sameName: Likeness = (old, next) => old.addition.name === next.addition.name;
const sameTime: Likeness = (old, next) => sameName(old, next) && old.remainingMs === next.remainingMs;
const sameDose: Likeness = (old, next) => sameTime(old, next) && old.addition.grams === next.addition.grams;

/**
 * Gives the additions of an edited schedule the ids that they had, so that none which has been announced comes again,
 * and none which has not inherits another's record. Throws if one that has been announced is gone.
 */
export function carryIds(before: Cue[], edited: Schedule, isAnnounced: (id: string) => boolean): AdditionIds {
  const unmatched = new Set(before);
  const after = cuesOf(edited, {});
  const ids: Record<string, string> = {};
  const renamed: Likeness = (old, next) => old.slot === next.slot && !isAnnounced(old.addition.id);
  for (const alike of [sameDose, sameTime, sameName, renamed]) {
    for (const next of after.filter(({ slot }) => !(slot in ids))) {
      const old = [...unmatched].find((cue) => listOf(cue.slot) === listOf(next.slot) && alike(cue, next));
      if (old && unmatched.delete(old)) ids[next.slot] = old.addition.id;
    }
  }
  const gone = [...unmatched].find(({ addition }) => isAnnounced(addition.id));
  if (gone) {
    throw new Refusal(
      'wrong-state',
      `${quote(gone.addition.name)} has been called for already, so it cannot be removed or renamed. Leave it in the schedule.`,
    );
  }
  const taken = new Set(before.map(({ addition }) => addition.id));
  for (const { slot } of after.filter((cue) => !(cue.slot in ids))) {
    let number = 1;
    while (taken.has(`${listOf(slot)}-${number}`)) number += 1;
    taken.add((ids[slot] = `${listOf(slot)}-${number}`));
  }
  return Object.fromEntries(Object.entries(ids).filter(([slot, id]) => slot !== id));
}
