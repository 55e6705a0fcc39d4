// The steps of a brew as the brewer sees them: the `plan` document.
import type { PlanStep } from '../../api/types.js';
import { round } from '../units/temperature.js';
import type { Runner } from './runner.js';
import type { Step } from './steps.js';

/** "Protein rest", or "Rest 2" where there are several of its kind. */
export function nameOf(step: Step, steps: Step[]): string {
  const alike = steps.filter(({ kind, enabled }) => kind === step.kind && enabled);
  return step.rest?.name ?? step.kind.name + (alike.length > 1 ? ` ${alike.indexOf(step) + 1}` : '');
}

/** The last step only marks the end. */
export const listed = (steps: Step[], current?: Step): Step[] =>
  steps.slice(0, -1).filter((step) => step.enabled || step === current);

export function outlineOf(steps: Step[], runner?: Runner): PlanStep[] {
  const toCome = new Set(runner?.ahead() ?? steps);
  return listed(steps, runner?.step).map((step) => {
    const now = step === runner?.step;
    const target = now ? (runner.progress.target ?? step.target) : step.target;
    return {
      key: step.key,
      stage: step.stage,
      name: nameOf(step, steps),
      target: target === null ? null : round(target, 4),
      minutes: step.timerMs === null ? null : round(step.timerMs / 60_000, 2),
      status: now ? 'now' : toCome.has(step) ? 'waiting' : 'done',
    };
  });
}
