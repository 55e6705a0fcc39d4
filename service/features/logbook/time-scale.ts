// Where on the chart each moment goes. A night's delay or a week's souring must not push the brew into a corner.
import type { Stage } from '../../api/types.js';
import type { Log } from './log.js';
import { stepId, stepName } from './words.js';

const LONG_DELAY_SECONDS = 1200;
const LONG_STEP_SECONDS = 6 * 3600;
const LEAST_SECONDS = 300;
/** A long step is drawn as wide as this share of all the others together, and at least as an hour. */
const SQUEEZED_SHARE = 0.25;
const LEAST_SQUEEZED_SECONDS = 3600;

/** One run of one step. */
export interface Span {
  name: string;
  stage: Stage;
  from: number;
  to: number;
}

export interface TimeScale {
  from: number;
  to: number;
  /** What the whole width would stand for if nothing were squeezed. */
  drawnSeconds: number;
  /** From 0 at the left to 1 at the right. */
  share(t: number): number;
}

export function spansOf(log: Log): Span[] {
  const steps = log.happenings
    .filter((happening) => happening.type === 'step')
    .filter((step, at, all) => at === 0 || stepId(step) !== stepId(all[at - 1] ?? step));
  return steps.map((step, at) => ({
    name: stepName(step),
    stage: step.stage,
    from: step.t,
    to: steps[at + 1]?.t ?? log.seconds,
  }));
}

export function timeScale(log: Log): TimeScale {
  const spans = spansOf(log);
  const delay = spans.findIndex(({ stage }) => stage === 'delay');
  const afterDelay = delay < 0 ? 0 : (spans[delay + 1]?.from ?? 0);
  const from = afterDelay > LONG_DELAY_SECONDS ? afterDelay : 0;
  const to = Math.max(log.seconds, from + LEAST_SECONDS);
  const length = (span: Span): number => span.to - span.from;
  const long = log.mode === 'auto' ? spans.filter((span) => span.from >= from && length(span) > LONG_STEP_SECONDS) : [];
  const others = long.reduce((left, span) => left - length(span), to - from);
  const squeezed = Math.min(LONG_STEP_SECONDS, Math.max(LEAST_SQUEEZED_SECONDS, others * SQUEEZED_SHARE));
  const saved = (span: Span, t: number): number =>
    Math.max(0, Math.min(t, span.to) - span.from) * (1 - squeezed / length(span));
  const drawn = (t: number): number => long.reduce((sum, span) => sum - saved(span, t), Math.max(from, t) - from);
  const drawnSeconds = Math.max(LEAST_SECONDS, drawn(to));
  return { from, to, drawnSeconds, share: (t) => drawn(t) / drawnSeconds };
}
