// Changes to the schedule and the time of a brew that is running.
import { Refusal, quote } from '../../api/errors.js';
import type { Schedule } from '../../api/types.js';
import { formatMinutes } from '../units/duration.js';
import { round } from '../units/temperature.js';
import { nameOf } from './outline.js';
import type { Runner } from './runner.js';
import { SCHEDULE_LIMITS } from './schedule.js';
import { compileSteps, minutesToMs } from './steps.js';
import type { Step } from './steps.js';

const same = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);

/** Checks a change to the time left, and returns by how much the timer's whole length changes. */
export function lengthening(minutes: number, elapsedMs: number, totalMs: number): number {
  const leftMs = Math.max(0, totalMs - elapsedMs);
  const wantedMs = leftMs + minutesToMs(minutes);
  if (wantedMs < 0) {
    throw new Refusal(
      'invalid',
      `Only ${formatMinutes(Math.floor(leftMs / 60_000) * 60)} is left, so ${-minutes} min cannot be taken off. Take off less, or skip the step.`,
    );
  }
  if (wantedMs > minutesToMs(SCHEDULE_LIMITS.sourMinutes))
    throw new Refusal('invalid', 'No timer runs for more than a week. Add less time.');
  return minutes === 0 ? 0 : elapsedMs + wantedMs - totalMs;
}

export const timeChangeText = (name: string, minutes: number, leftMs: number): string =>
  `${name}: ${round(Math.abs(minutes), 2)} min ${minutes > 0 ? 'added' : 'taken off'}, ${formatMinutes(leftMs / 1000)} to go.`;

export function addTime(runner: Runner, minutes: number): void {
  const { step, progress, ledger } = runner;
  if (step.timerMs === null || step.kind.timer === 'quiet') {
    throw new Refusal(
      'wrong-state',
      `${runner.title} has no time to change. Wait for a step with a timer, or edit that step's minutes.`,
      'brew/edit/boil.minutes is such an edit.',
    );
  }
  const ms = lengthening(minutes, progress.elapsedMs, step.timerMs);
  if (ms === 0) return;
  const later = (momentMs: number | null): number | null => (momentMs === null ? null : momentMs + ms);
  if (step.kind.followsClock) {
    const { delayMs, readyAtMs, delayEndsAtMs } = progress;
    ledger.change({
      delayMs: Math.max(1, delayMs + ms),
      readyAtMs: later(readyAtMs),
      delayEndsAtMs: later(delayEndsAtMs),
    });
  } else {
    ledger.change({ addedMs: { ...progress.addedMs, [step.key]: (progress.addedMs[step.key] ?? 0) + ms } });
  }
  runner.recompile();
  const leftMs = Number(runner.step.timerMs) - progress.elapsedMs;
  runner.additions.forgetWarnings(leftMs);
  runner.world.emit({ type: 'change', change: 'time', text: timeChangeText(runner.title, minutes, leftMs) });
}

/** Refuses a schedule that rewrites what is done, or that has no place for where the brew is. */
function checkEdit(runner: Runner, edited: Schedule, after: Step[]): void {
  const { steps, step: current, progress, world } = runner;
  const toCome = new Set([current, ...runner.ahead()]);
  const counterpart = (step: Step): Step | undefined => after.find(({ key }) => key === step.key);
  const inUse = [current, ...steps.filter(({ key }) => progress.route.includes(key))];
  const lost = inUse.find((step) => !counterpart(step) || (step.enabled && !counterpart(step)?.enabled));
  if (lost)
    throw new Refusal('wrong-state', `${nameOf(lost, steps)} is under way, so it cannot be removed. Skip it instead.`);

  const hereOn = after.findIndex(({ key }) => key === (steps[Math.max(runner.index, runner.boundFor)] as Step).key);
  const done = steps.slice(0, Math.max(runner.index, runner.boundFor)).filter((step) => !toCome.has(step));
  const rewritten =
    done.find((step) => !same(step.source, counterpart(step)?.source)) ??
    after.slice(0, hereOn).find((step) => step.source !== undefined && !steps.some(({ key }) => key === step.key));
  if (rewritten) {
    throw new Refusal(
      'wrong-state',
      `${nameOf(rewritten, steps.includes(rewritten) ? steps : after)} is finished, so it cannot be changed. Change this step or a later one, or go back to it first.`,
    );
  }
  const otherVessel =
    world.rig.mash.ownTun && (edited.strike === undefined) !== (progress.schedule.strike === undefined);
  if (otherVessel && runner.index > 0)
    throw new Refusal(
      'wrong-state',
      'That would heat another vessel than the one you filled. Abort, and start the new schedule.',
    );
}

/** Each value that differs, as "boil.minutes 60 to 70". */
function differences(before: unknown, after: unknown, path: string): string[] {
  if (same(before, after)) return [];
  if (before === undefined || before === null) return [`${path} added`];
  if (after === undefined || after === null) return [`${path} removed`];
  if (typeof before !== 'object' || typeof after !== 'object') return [`${path} ${quote(before)} to ${quote(after)}`];
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].flatMap((key) =>
    differences(Reflect.get(before, key), Reflect.get(after, key), path ? `${path}.${key}` : key),
  );
}

const MOST_DIFFERENCES_TOLD = 8;

export function editSchedule(runner: Runner, edited: Schedule): void {
  const { progress, ledger, world, additions, step: before } = runner;
  const changes = differences(progress.schedule, edited, '');
  if (changes.length === 0) return;
  const after = compileSteps({ ...progress, schedule: edited }, world);
  checkEdit(runner, edited, after);
  const additionIds = additions.idsFor(edited);

  // What the brewer now gives for this step replaces the target or the time that was set for it by hand.
  const now = after.find(({ key }) => key === before.key) as Step;
  const addedMs = now.timerMs === before.timerMs ? progress.addedMs : { ...progress.addedMs, [now.key]: 0 };
  const target = now.target === before.target ? progress.target : null;
  ledger.change({ schedule: edited, additionIds, addedMs, target });
  runner.recompile();
  additions.forgetWarnings((runner.step.timerMs ?? 0) - progress.elapsedMs);

  const more = changes.length > MOST_DIFFERENCES_TOLD ? `, and ${changes.length - MOST_DIFFERENCES_TOLD} more` : '';
  world.emit({
    type: 'change',
    change: 'edit',
    text: `Edited: ${changes.slice(0, MOST_DIFFERENCES_TOLD).join(', ')}${more}.`,
  });
  if (runner.phase === 'asking' && !now.prompt) runner.enter('waiting');
  else if (runner.phase === 'waiting' && now.prompt && !before.prompt) runner.ask();
  additions.beginStep(now.key);
}
