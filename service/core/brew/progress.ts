import { z } from 'zod';
import type { Schedule } from '../../api/types.js';
import { scheduleSchema } from './schedule.js';

/** All that a brew in progress is. Storing this, and loading it again, is resuming. */
export const progressSchema = z.object({
  id: z.string(),
  schedule: scheduleSchema,
  delayMs: z.number(),
  /** The time of day at which the strike water should be ready, if the delay follows one. */
  readyAtMs: z.number().nullable(),
  spargeWater: z.boolean().nullable(),
  iodineExtended: z.boolean(),
  /** The plateau, where the boil was found below `boil.temperature`. */
  boilsAt: z.number().nullable(),
  /** By id. An addition that is absent is still waiting, and has had no warning. */
  additions: z.record(z.string(), z.enum(['soon', 'due', 'added'])),
  paused: z.boolean(),
  /** Stopped or cut off: the `resume` prompt is open. */
  interrupted: z.boolean(),
  step: z.string(),
  promptOpen: z.boolean(),
  /** `held`: it ran, and heat was lost; the next reading decides between `running` and `reheating`. */
  timer: z.enum(['waiting', 'running', 'held', 'reheating']),
  elapsedMs: z.number(),
  settledMs: z.number(),
  extended: z.boolean(),
  /** The brewer's overrides, which last until the step ends. */
  target: z.number().nullable(),
  pump: z.boolean().nullable(),
});

export type Progress = z.output<typeof progressSchema>;

export const STEP_START = {
  promptOpen: false,
  timer: 'waiting',
  elapsedMs: 0,
  settledMs: 0,
  extended: false,
  target: null,
  pump: null,
} as const;

export function newProgress(id: string, schedule: Schedule, delayMs: number, readyAtMs: number | null): Progress {
  return {
    id,
    schedule,
    delayMs,
    readyAtMs,
    spargeWater: null,
    iodineExtended: false,
    boilsAt: null,
    additions: {},
    paused: false,
    interrupted: false,
    step: 'water',
    ...STEP_START,
  };
}
