// Where a brew stands within its step, and every way in which that can change.
import * as z from 'zod';

const phase = z.enum([
  /** The step's prompt is open. */
  'asking',
  /** For the temperature, before the timer has run. */
  'waiting',
  'timing',
  /** The timer ran and heat was lost. The next reading decides between `timing` and `reheating`. */
  'held',
  'reheating',
]);
export type Phase = z.output<typeof phase>;

const going = z.object({ is: z.literal('going'), phase });
/** A pause that `holds` keeps temperature and pump. On the way to the boil, the temperature is the one it began `at`. */
const paused = z.object({ is: z.literal('paused'), phase, holds: z.boolean(), at: z.number().nullable() });
export type Pause = z.output<typeof paused>;
/** Stopped or cut off: the `resume` prompt is open. */
const interrupted = z.object({ is: z.literal('interrupted'), before: z.discriminatedUnion('is', [going, paused]) });

export const standingSchema = z.discriminatedUnion('is', [going, paused, interrupted]);
export type Standing = z.output<typeof standingSchema>;

export type Move =
  | { to: 'phase'; phase: Phase }
  | { to: 'pause'; holds: boolean; at: number | null }
  | { to: 'unpause' }
  | { to: 'interrupt' }
  | { to: 'carry-on' };

type Uninterrupted = Exclude<Standing, { is: 'interrupted' }>;

/** The standing that an interruption covers, or the standing itself. */
export const underneath = (standing: Standing): Uninterrupted =>
  standing.is === 'interrupted' ? standing.before : standing;

function moveUnderneath(standing: Uninterrupted, move: Move): Uninterrupted {
  if (move.to === 'phase') return { ...standing, phase: move.phase };
  if (move.to === 'pause') return { is: 'paused', phase: standing.phase, holds: move.holds, at: move.at };
  return move.to === 'unpause' ? { is: 'going', phase: standing.phase } : standing;
}

/** A pause outlasts a change of phase, and both outlast an interruption. */
export function moved(standing: Standing, move: Move): Standing {
  const before = moveUnderneath(underneath(standing), move);
  const isInterrupted = move.to === 'interrupt' || (standing.is === 'interrupted' && move.to !== 'carry-on');
  return isInterrupted ? { is: 'interrupted', before } : before;
}
