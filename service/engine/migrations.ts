// The engine's stored files, from each earlier format version to the next. The new format checks the result.
import * as z from 'zod';
import { BREW_START } from '../core/brew/progress.js';

const brew1 = z.looseObject({
  paused: z.boolean(),
  interrupted: z.boolean(),
  promptOpen: z.boolean(),
  timer: z.enum(['waiting', 'running', 'held', 'reheating']),
  settledMs: z.number(),
  step: z.string(),
  delayMs: z.number(),
  elapsedMs: z.number(),
});

const session1 = z.looseObject({
  brew: brew1.nullable(),
  savedAtMs: z.number(),
  timeKnown: z.boolean(),
  safety: z.looseObject({ blindMs: z.unknown().optional() }).catch({}),
});

function brewFrom1({ paused, interrupted, promptOpen, timer, settledMs, ...kept }: z.output<typeof brew1>): object {
  const phase = promptOpen ? 'asking' : timer === 'running' ? 'timing' : timer;
  const before = paused ? { is: 'paused', phase, holds: false, at: null } : { is: 'going', phase };
  return {
    ...BREW_START,
    ...kept,
    standing: interrupted ? { is: 'interrupted', before } : before,
    waitedMs: settledMs,
  };
}

export function sessionFrom1(old: unknown): unknown {
  const { brew, safety, ...kept } = session1.parse(old);
  const delayed = brew?.step === 'delay' && kept.timeKnown && !brew.paused;
  const delayEndsAtMs = delayed ? kept.savedAtMs + brew.delayMs - brew.elapsedMs : null;
  return {
    ...kept,
    brew: brew && { ...brewFrom1(brew), delayEndsAtMs },
    safety: { ...safety, blindMs: { sparge: safety.blindMs } },
  };
}
