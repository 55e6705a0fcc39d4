// The plan as a list, folded to the rows that there are.
import type { PlanStep } from '../../api/types.js';
import { formatMinutes } from '../../core/units/duration.js';
import { formatTemperature } from '../../core/units/temperature.js';
import type { Unit } from '../../core/units/temperature.js';
import { printable } from '../view.js';

const LONGEST_NAME = 28;
const MARKS = { done: '✓', now: '▶', waiting: ' ' };

export function stepRows(steps: PlanStep[], unit: Unit): string[] {
  const width = Math.min(LONGEST_NAME, Math.max(...steps.map(({ name }) => name.length)));
  return steps.map(({ name, target, minutes, status }) => {
    const time = minutes === null ? '' : minutes > 0 && minutes < 1 ? '<1 min' : formatMinutes(minutes * 60);
    return [
      `${MARKS[status]} ${printable(name.length > width ? `${name.slice(0, width - 1)}…` : name).padEnd(width)}`,
      (target === null ? '' : formatTemperature(target, unit)).padStart(8),
      time.padStart(11),
      status === 'waiting' ? '' : status,
    ]
      .join('  ')
      .trimEnd();
  });
}

/** Which of `count` items to show in `room` rows, so that the one at `cursor` is second where it can be. */
export function windowOf(count: number, cursor: number, room: number): [from: number, to: number] {
  const from = Math.max(0, Math.min(cursor - (room > 2 ? 1 : 0), count - room));
  return [from, Math.min(count, from + room)];
}
