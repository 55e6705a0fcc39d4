// Each kind of step, and how it behaves. Nothing else tests for a stage by its name.
import type { PlanStep, PromptId, Stage, State } from '../../api/types.js';
import type { ProbeRole } from '../settings/schema.js';

export interface StepKind {
  stage: Stage;
  name: string;
  /** Its title on a small display, where that is not its name. */
  short?: string;
  /** It is "1 of 1" even when it is the only one. */
  numbered?: true;
  /** The part of the brew, which chooses its probe and elements. */
  part: Exclude<ProbeRole, 'manual'>;
  /** Opens as the step begins. An answer ends the step, unless it is one of `startsOn`. */
  prompt?: PromptId;
  startsOn?: readonly string[];
  /** The prompt opens only once the temperature has come, and there is no heat before that. */
  asksOnArrival?: true;
  /** The kettle is covered, so nothing heats it above the step's target. */
  sealed?: true;
  /** After a delay it keeps the water warm for the brewer. */
  keepsWarm?: true;
  /** Heat would follow without anyone having said that it is safe, so only an answer ends it. */
  mustAnswer?: true;
  /** What the temperature must do before the timer starts or, with no timer, before the step ends. */
  until?: 'reached' | 'boiling' | 'fallen';
  /** It heats the sparge water where the mash's heater does that too, and any temperature from the target up will do. */
  heatsSparge?: true;
  /** The temperature can end it while its prompt is open, and it is left out where that has happened already. */
  endsUnasked?: true;
  /**
   * `quiet` is not announced, `limits-prompt` runs while the prompt is open, and `ignores-alarms` runs on without heat,
   * as hops steep either way.
   */
  timer?: 'quiet' | 'limits-prompt' | 'ignores-alarms';
  /** Its timer keeps to the time of day through a stop or a power cut. */
  followsClock?: true;
  /** The kettle may stand empty, so the float switch raises nothing unless the pump is switched on. */
  mayBeEmpty?: true;
  /** Its time counts only at its temperature: it is reheated after a pause, and warns when it is far off. */
  minded?: true;
  /** A pause stops only its timer. Otherwise it stops heat and pump too. */
  heatsInPause?: true;
  /** `open` begins extended. */
  extend?: 'allowed' | 'open';
  /** How the pump runs, when it does: with `rests` while the timer runs, in `bursts`, or only `once-asked`. */
  pumping?: 'rests' | 'bursts' | 'once-asked';
  /** What a brewer has in the rig meanwhile. */
  holds?: 'new-malt' | 'malt' | 'chiller';
  /** Its prompt has the brewer pour something in or take something out. */
  pours?: true;
  /** It belongs to the step before: it is not announced, and not counted in "rest 2 of 3". */
  continues?: true;
  uncounted?: true;
}

const REST = {
  part: 'mash',
  until: 'reached',
  extend: 'allowed',
  pumping: 'rests',
  holds: 'malt',
  minded: true,
  startsOn: ['ok', 'heat'],
  pours: true,
} as const;
const COOLING = { part: 'cool', startsOn: ['start'], until: 'fallen', holds: 'chiller' } as const;

const KINDS = {
  water: { stage: 'prepare', name: 'Preparing', part: 'preMash', prompt: 'water', mustAnswer: true, mayBeEmpty: true },
  'sparge-water': {
    stage: 'prepare',
    name: 'Sparge water',
    short: 'Preparing',
    part: 'preMash',
    prompt: 'sparge-water',
    mustAnswer: true,
    continues: true,
  },
  prime: {
    stage: 'prime',
    name: 'Priming the pump',
    short: 'Priming',
    part: 'preMash',
    timer: 'quiet',
    pumping: 'bursts',
  },
  delay: { stage: 'delay', name: 'Delayed start', part: 'preMash', followsClock: true },
  strike: { stage: 'strike', name: 'Strike water', short: 'Strike', part: 'preMash', until: 'reached' },
  'dough-in': {
    stage: 'dough-in',
    name: 'Dough-in',
    part: 'preMash',
    prompt: 'add-malt',
    holds: 'new-malt',
    keepsWarm: true,
    pours: true,
  },
  rest: { stage: 'rest', name: 'Rest', short: 'Mash', numbered: true, ...REST },
  iodine: {
    stage: 'iodine',
    name: 'Iodine test',
    short: 'Iodine',
    part: 'mash',
    prompt: 'iodine',
    timer: 'limits-prompt',
    holds: 'malt',
  },
  'iodine-extension': {
    stage: 'rest',
    name: 'Extended rest',
    short: 'Mash',
    numbered: true,
    ...REST,
    until: undefined,
    extend: 'open',
    uncounted: true,
  },
  'mash-out': { stage: 'mash-out', name: 'Mash-out', ...REST },
  'sparge-heat': {
    stage: 'malt-out',
    name: 'Heating the sparge water',
    short: 'Sparge heat',
    part: 'mash',
    until: 'reached',
    heatsSparge: true,
    holds: 'malt',
    uncounted: true,
  },
  'malt-out': { stage: 'malt-out', name: 'Malt out', part: 'mash', prompt: 'remove-malt', pours: true, holds: 'malt' },
  sour: {
    stage: 'sour',
    name: 'Souring',
    part: 'boil',
    until: 'fallen',
    prompt: 'pitch',
    asksOnArrival: true,
    startsOn: ['ok'],
    extend: 'allowed',
    minded: true,
    sealed: true,
  },
  unseal: {
    stage: 'sour',
    name: 'Unsealing',
    part: 'boil',
    prompt: 'unseal',
    mustAnswer: true,
    sealed: true,
    continues: true,
  },
  'to-boil': { stage: 'to-boil', name: 'To the boil', short: 'To boil', part: 'boil', until: 'boiling' },
  boil: { stage: 'boil', name: 'Boil', part: 'boil', heatsInPause: true, extend: 'allowed' },
  chill: { stage: 'chill', name: 'Chill', ...COOLING, prompt: 'chill', endsUnasked: true },
  'hop-stand': { stage: 'hop-stand', name: 'Hop stand', part: 'cool', timer: 'ignores-alarms', extend: 'allowed' },
  whirlpool: {
    stage: 'whirlpool',
    name: 'Whirlpool',
    part: 'cool',
    prompt: 'whirlpool',
    startsOn: ['start'],
    extend: 'allowed',
    pumping: 'once-asked',
  },
  cool: { stage: 'cool', name: 'Cooling', ...COOLING, prompt: 'cool', mayBeEmpty: true },
  finish: { stage: 'cool', name: 'Finish', part: 'cool', prompt: 'finish', mayBeEmpty: true, continues: true },
  done: { stage: 'done', name: 'Done', part: 'idle', mayBeEmpty: true },
} as const satisfies Record<string, StepKind>;

export type StepKindName = keyof typeof KINDS;
export const STEP_KINDS: Record<StepKindName, StepKind> = KINDS;

/** Null outside a brew. */
export const kindNow = ({ step }: Pick<State, 'step'>): StepKind | null =>
  (step && STEP_KINDS[step.kind as StepKindName]) ?? null;

/** A step's key is its kind, unless it is one of several of its stage's first kind. */
export const kindInPlan = ({ key, stage }: Pick<PlanStep, 'key' | 'stage'>): StepKind | undefined =>
  Object.hasOwn(STEP_KINDS, key)
    ? STEP_KINDS[key as StepKindName]
    : Object.values(STEP_KINDS).find((kind) => kind.stage === stage);

const OTHER_STAGES = { idle: 'Idle', manual: 'Manual mode', autotune: 'Autotune' };

/** A stage has the name of its first kind of step that counts. */
export const STAGE_NAMES = Object.fromEntries([
  ...Object.entries(OTHER_STAGES),
  ...Object.values(STEP_KINDS)
    .filter(({ uncounted, continues }) => !uncounted && !continues)
    .map(({ stage, name }) => [stage, name])
    .reverse(),
]) as Record<Stage, string>;
