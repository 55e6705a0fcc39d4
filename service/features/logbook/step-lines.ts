// The steps of a summary, for people.
import { STEP_KINDS } from '../../core/brew/step-kinds.js';
import { formatClock } from '../../core/units/duration.js';
import { formatTemperature } from '../../core/units/temperature.js';
import type { Unit } from '../../core/units/temperature.js';
import { isTimed } from './step-results.js';
import type { StepResult } from './step-results.js';

const NOT_RUN = { skipped: 'skipped', 'left-out': 'left out', 'not-reached': 'not reached' };
const UNTIMED_LISTS = [
  ['left-out', 'Left out'],
  ['skipped', 'Skipped'],
] as const;

const retargeted = ({ target, plannedTarget }: StepResult): boolean =>
  target !== null && plannedTarget !== null && Math.abs(target - plannedTarget) >= 0.05;

function titleOf(step: StepResult, unit: Unit): string {
  const { name, stage, run, added, plannedTarget } = step;
  const target = step.target ?? plannedTarget;
  // A boil is at whatever the wort boils at.
  const at = target === null || stage === STEP_KINDS.boil.stage ? '' : ` at ${formatTemperature(target, unit)}`;
  const notes = [
    at && retargeted(step) && `planned ${formatTemperature(Number(plannedTarget), unit)}`,
    run > 1 && `run ${run}`,
    added && 'not in the first plan',
  ].filter(Boolean);
  return name + at + (notes.length > 0 ? ` (${notes.join(', ')})` : '');
}

function timedLine(step: StepResult, unit: Unit): string {
  const { outcome, plannedSeconds, actualSeconds, worstDeviation } = step;
  const start = `${titleOf(step, unit)}: planned ${formatClock(Number(plannedSeconds))}`;
  if (outcome !== 'done' && outcome !== 'unfinished') return `${start}, ${NOT_RUN[outcome]}`;
  const off = formatTemperature(Math.abs(worstDeviation ?? 0), unit, true);
  const worst = worstDeviation === null ? '' : `, at worst ${off} ${worstDeviation < 0 ? 'under' : 'over'}`;
  return `${start}, actual ${formatClock(actualSeconds)}${worst}`;
}

/** A step with no timer has a line only if its target was changed. */
export function stepLines(steps: StepResult[], unit: Unit): string[] {
  const lines = steps.flatMap((step) =>
    isTimed(step) ? [timedLine(step, unit)] : retargeted(step) ? [titleOf(step, unit)] : [],
  );
  for (const [outcome, label] of UNTIMED_LISTS) {
    const names = steps.filter((step) => !isTimed(step) && step.outcome === outcome).map(({ name }) => name);
    if (names.length > 0) lines.push(`${label}: ${names.join(', ')}`);
  }
  return lines;
}
