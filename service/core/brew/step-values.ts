// The values of a schedule that belong to a step of the plan, for those who edit a step by choosing from a list.
import type { Rest, Schedule, TimedIngredient } from '../../api/types.js';
import { SCHEDULE_LIMITS as LIMITS } from './schedule.js';

export interface StepValue {
  label: string;
  /** What `brew/edit` and `schedule/set` take after a slash. */
  path: string;
  kind: 'temperature' | 'minutes';
  value: number;
  max: number;
}

const temperature = (path: string, value: number, max: number, label = 'Temperature'): StepValue => ({
  label,
  path,
  kind: 'temperature',
  value,
  max,
});

const minutes = (path: string, value: number, max: number = LIMITS.minutes, label = 'Time'): StepValue => ({
  label,
  path,
  kind: 'minutes',
  value,
  max,
});

const timesOf = (path: string, items: TimedIngredient[], max?: number): StepValue[] =>
  items.map((item, at) => minutes(`${path}.${at}.minutes`, item.minutes, max, item.name));

function restsOf({ rests, mashOut }: Schedule): { key: string; path: string; rest: Rest }[] {
  return [
    ...rests.map((rest, at) => ({ key: `rest-${at + 1}`, path: `rests.${at}`, rest })),
    ...(mashOut ? [{ key: 'mash-out', path: 'mashOut', rest: mashOut }] : []),
  ];
}

export const restAt = (schedule: Schedule, key: string): Rest | undefined =>
  restsOf(schedule).find((each) => each.key === key)?.rest;

/** Empty for a step that the schedule has no say in. */
export function valuesOf(schedule: Schedule, key: string): StepValue[] {
  const { strike, sour, boil, hopStands } = schedule;
  const values = new Map<string, StepValue[]>();
  if (strike !== undefined) values.set('strike', [temperature('strike', strike, LIMITS.hottestStrike)]);
  for (const { key, path, rest } of restsOf(schedule)) {
    values.set(key, [
      temperature(`${path}.temperature`, rest.temperature, LIMITS.hottestRest),
      minutes(`${path}.minutes`, rest.minutes),
      ...timesOf(`${path}.reminders`, rest.reminders ?? [], rest.minutes),
    ]);
  }
  if (sour) {
    values.set('sour', [
      temperature('sour.temperature', sour.temperature, LIMITS.hottestRest),
      minutes('sour.minutes', sour.minutes, LIMITS.sourMinutes),
    ]);
  }
  values.set('boil', [
    minutes('boil.minutes', boil.minutes),
    ...timesOf('boil.additions', boil.additions, boil.minutes),
  ]);
  hopStands.forEach(({ start, keep, additions }, at) => {
    values.set(`chill-${at + 1}`, [temperature(`hopStands.${at}.start`, start, LIMITS.hottestStand)]);
    values.set(`stand-${at + 1}`, [
      temperature(`hopStands.${at}.keep`, keep, start, 'Keep above'),
      ...timesOf(`hopStands.${at}.additions`, additions),
    ]);
  });
  return values.get(key) ?? [];
}
