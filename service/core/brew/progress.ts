// All that a brew in progress is. Storing this, and loading it again, is resuming.
import * as z from 'zod';
import { RIGS } from '../../api/types.js';
import { scheduleSchema } from './schedule.js';
import { moved, standingSchema } from './standing.js';
import type { Move } from './standing.js';

export const progressSchema = z.object({
  id: z.string(),
  /** The rig that it was begun on. */
  rig: z.enum(RIGS).default('kettle'),
  schedule: scheduleSchema,
  delayMs: z.number(),
  /** The time of day at which the strike water should be ready, if the delay follows one. */
  readyAtMs: z.number().nullable(),
  /** When a delay in minutes will end, as far as a trusted clock has shown. */
  delayEndsAtMs: z.number().nullable(),
  spargeWater: z.boolean().nullable(),
  iodineExtended: z.boolean(),
  /** The plateau, where the boil was found below `boil.temperature`. */
  boilsAt: z.number().nullable(),
  /** `boil.power` was lowered in this boil, and is a ceiling. */
  boilTurnedDown: z.boolean(),
  /** The reading fell with a prompt unanswered, so the kettle may have been drained: no heat until a person acts. */
  mayBeDrained: z.boolean(),
  /** After a delay, the strike water is kept warm until the brewer comes. */
  keepWarm: z.boolean(),
  /** The brewer's say over the sparge heater. While `asking`, its prompt stands in front of the step's. */
  spargeHeat: z.enum(['planned', 'off', 'asking', 'on']),
  /** The rests whose infusion or decoction has gone in, by key. */
  poured: z.array(z.string()).readonly(),
  /** A souring culture is in, and the kettle is covered. */
  sealed: z.boolean(),
  /**
   * By id. One that is absent is still waiting, and has had no warning. `passed` is due only because a skip passed it,
   * and `assumed` is added only because the brew began after it: going back undoes both.
   */
  additions: z.record(z.string(), z.enum(['soon', 'due', 'passed', 'added', 'assumed'])),
  additionIds: z.record(z.string(), z.string()),
  /** By step, the time that the brewer has added or taken off. */
  addedMs: z.record(z.string(), z.number()),
  /** The steps to go to after this one, in place of the next. The last is where the brewer asked to go. */
  route: z.array(z.string()).readonly(),
  step: z.string(),
  standing: standingSchema,
  /** On the step's timer, and waiting for its temperature. */
  elapsedMs: z.number(),
  waitedMs: z.number(),
  /** The brewer's overrides, which last until the step ends. */
  extended: z.boolean(),
  target: z.number().nullable(),
  pump: z.boolean().nullable(),
  /** A ceiling in percent. One that was set against the foam of a coming boil lasts into that boil. */
  power: z.object({ percent: z.number(), againstFoam: z.boolean() }).nullable(),
  /** An infusion or decoction has just gone in. */
  stirredIn: z.boolean(),
});

export type Progress = Readonly<z.output<typeof progressSchema>>;
type Patch = Partial<Omit<Progress, 'standing'>>;

export const STEP_START = {
  elapsedMs: 0,
  waitedMs: 0,
  extended: false,
  target: null,
  pump: null,
  power: null,
  stirredIn: false,
} as const;

/** How a brew begins, and what one from an earlier format is taken to have. */
export const BREW_START = {
  delayMs: 0,
  readyAtMs: null,
  delayEndsAtMs: null,
  spargeWater: null,
  iodineExtended: false,
  boilsAt: null,
  boilTurnedDown: false,
  mayBeDrained: false,
  keepWarm: false,
  spargeHeat: 'planned',
  poured: [],
  sealed: false,
  additions: {},
  additionIds: {},
  addedMs: {},
  route: [],
  step: 'water',
  standing: { is: 'going', phase: 'asking' },
  ...STEP_START,
} as const satisfies Omit<Progress, 'id' | 'rig' | 'schedule'>;

/** The one place where a brew's progress changes. It says when anything did. */
export class Ledger {
  readonly #onChange: () => void;

  constructor(
    readonly progress: Progress,
    onChange: () => void,
  ) {
    this.#onChange = onChange;
  }

  move(move: Move): void {
    this.#write({ standing: moved(this.progress.standing, move) });
  }

  change(patch: Patch): void {
    this.#write(patch);
  }

  /** For clocks and estimates, which move all the time and are stored only every so often. */
  drift(patch: Patch): void {
    Object.assign(this.progress, patch);
  }

  #write(patch: Partial<Progress>): void {
    const keys = Object.keys(patch) as (keyof Progress)[];
    if (keys.every((key) => JSON.stringify(patch[key]) === JSON.stringify(this.progress[key]))) return;
    Object.assign(this.progress, patch);
    this.#onChange();
  }
}
