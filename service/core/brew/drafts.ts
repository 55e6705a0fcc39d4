// Schedules that have been changed and not yet checked.
import { Refusal, quote } from '../../api/errors.js';
import type { Schedule } from '../../api/types.js';
import { isObject } from '../units/plain.js';
import { minutesValue } from '../units/typed.js';
import type { Brew } from './brew.js';
import { SCHEDULE_LIMITS } from './schedule.js';

/** Values that a schedule may lack, and can be given one at a time. */
const OPTIONAL = /^(water\.[a-zA-Z]+|(rests\.\d+|mashOut)\.name|.+\.\d+\.(grams|amount))$/;

const child = (node: unknown, name: string): unknown =>
  typeof node === 'object' && node !== null && Object.prototype.propertyIsEnumerable.call(node, name)
    ? (node as Record<string, unknown>)[name]
    : undefined;

/** A copy of the schedule with one of its values changed. */
export function withValue(schedule: Schedule, path: string, value: string): unknown {
  const copy = structuredClone(schedule);
  const names = path.split('.');
  const last = names.pop() as string;
  if (names[0] === 'water') copy.water ??= {};
  const parent = names.reduce(child, copy);
  if (!isObject(parent) || !(OPTIONAL.test(path) || ['number', 'string'].includes(typeof child(parent, last)))) {
    throw new Refusal(
      'not-found',
      `The schedule has no value at ${quote(path)}. Paths are like rests.0.temperature or boil.minutes.`,
    );
  }
  parent[last] = value;
  return copy;
}

/** Spares the brewer from restating the past: a strike that is done is kept, and hops that are in fit a shorter boil. */
export function fitToBrew(draft: unknown, { progress, runner }: Brew): unknown {
  if (!isObject(draft)) return draft;
  const { strike } = progress.schedule;
  if (runner.step.kind.part !== 'preMash' || runner.step.kind.holds) draft.strike ??= strike;
  const { boil } = draft;
  if (!isObject(boil) || !Array.isArray(boil.additions)) return draft;
  const minutesOf = (node: unknown): number =>
    minutesValue(SCHEDULE_LIMITS.minutes).safeParse(child(node, 'minutes')).data ?? NaN;
  const calledFor = runner.additions
    .list()
    .filter(({ stage, status }) => stage === runner.step.stage && status !== 'waiting');
  for (const addition of boil.additions.filter(isObject)) {
    const isIn = calledFor.some(({ name, minutes }) => name === addition.name && minutes === minutesOf(addition));
    if (isIn && minutesOf(addition) > minutesOf(boil)) addition.minutes = minutesOf(boil);
  }
  return draft;
}
