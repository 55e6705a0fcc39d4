// The shapes on the wire. This file imports nothing, so that any client can take its types from it.

export const STAGES = [
  'idle',
  'prepare',
  'prime',
  'delay',
  'strike',
  'dough-in',
  'rest',
  'iodine',
  'mash-out',
  'malt-out',
  'sour',
  'to-boil',
  'boil',
  'chill',
  'hop-stand',
  'whirlpool',
  'cool',
  'done',
  'manual',
  'autotune',
] as const;
export type Stage = (typeof STAGES)[number];
export type Mode = 'idle' | 'manual' | 'auto' | 'autotune';

/** Each prompt's choices; the first is the default. */
export const PROMPT_CHOICES = {
  resume: ['resume', 'discard'],
  'sparge-water': ['yes', 'no'],
  iodine: ['mash-out', 'extend'],
  chill: ['start', 'skip'],
  whirlpool: ['start', 'skip'],
  cool: ['start', 'skip'],
  water: ['ok'],
  'add-malt': ['ok'],
  'remove-malt': ['ok'],
  finish: ['ok'],
  infuse: ['ok', 'heat'],
  decoct: ['ok', 'heat'],
  pitch: ['ok'],
  unseal: ['ok'],
} as const;
export type PromptId = keyof typeof PROMPT_CHOICES;

export const ALARM_IDS = [
  'probe-lost',
  'no-rise',
  'dry-fire',
  'stuck-relay',
  'over-temperature',
  'low-water',
  'stop-button',
  'heat-timeout',
  'output-fault',
] as const;
export type AlarmId = (typeof ALARM_IDS)[number];

export const EVENT_TYPES = [
  'stage',
  'reached',
  'prompt',
  'addition-soon',
  'addition',
  'timer',
  'alarm',
  'warning',
  'autotune',
  'done',
  'boil-soon',
  'change',
] as const;
export type EventType = (typeof EVENT_TYPES)[number];

export const RIGS = ['kettle', 'all-in-one', 'rims', 'herms'] as const;
export type RigName = (typeof RIGS)[number];
export const HEATERS = ['primary', 'secondary', 'sparge', 'tube'] as const;
export type Heater = (typeof HEATERS)[number];
export const OUTPUTS = ['primary', 'secondary', 'sparge', 'pump', 'buzzer', 'tube', 'waterPump', 'chiller'] as const;
export type Output = (typeof OUTPUTS)[number];
export type Vessel = 'kettle' | 'sparge' | 'tube';
export const KEYS = ['up', 'down', 'heat', 'pump'] as const;
export type Key = (typeof KEYS)[number];

export const DOSE_UNITS = ['ml', 'tsp', 'tbsp', 'item'] as const;

/** A dose that is not a weight. */
export interface Amount {
  value: number;
  unit: (typeof DOSE_UNITS)[number];
}

export interface Ingredient {
  name: string;
  grams?: number;
  amount?: Amount;
}

export interface TimedIngredient extends Ingredient {
  /** The time that remains when it goes in. */
  minutes: number;
}

export interface Rest {
  name?: string;
  temperature: number;
  minutes: number;
  /** Water that is added to reach this rest. Never on the first, and never with a decoction. */
  infusion?: { litres: number; temperature: number };
  /** Mash that is drawn, boiled and returned to reach this rest. Never on the first. */
  decoction?: { litres?: number };
  reminders?: TimedIngredient[];
}

export interface Water {
  /** What the kettle is filled with at the start, without later infusions. */
  mashLitres?: number;
  spargeLitres?: number;
  spargeTemperature?: number;
  /** The wort to collect for the boil. */
  preBoilLitres?: number;
}

export interface HopStand {
  start: number;
  keep: number;
  additions: TimedIngredient[];
}

export interface Schedule {
  name: string;
  /** Absent when there is no mash. */
  strike?: number;
  rests: Rest[];
  mashOut: Rest | null;
  boil: { minutes: number; additions: TimedIngredient[] };
  hopStands: HopStand[];
  mashAdditions?: Ingredient[];
  firstWortAdditions?: Ingredient[];
  spargeAdditions?: Ingredient[];
  water?: Water;
  /** What goes in at dough-in. */
  grain?: Ingredient[];
  /** The wort is held here between the mash and the boil. */
  sour?: { temperature: number; minutes: number };
}

export interface Timer {
  state: 'waiting' | 'running' | 'paused' | 'overtime';
  /** 0 in overtime; null for manual mode's stopwatch, which has no end. */
  remainingSeconds: number | null;
  elapsedSeconds: number;
  totalSeconds: number | null;
  /** Null unless running. It stays the same from second to second. */
  endsAt: string | null;
}

export interface Addition extends Ingredient {
  id: string;
  /** The stage in which it goes in, and for timed ones the minutes that then remain. */
  stage: Stage;
  minutes?: number;
  status: 'waiting' | 'due' | 'added';
}

export interface Prompt {
  id: PromptId;
  text: string;
  choices: readonly string[];
}

export interface Alarm {
  id: AlarmId;
  text: string;
  vessel?: Vessel;
}

/** Something to know that switches nothing off. */
export interface Warning {
  id: string;
  text: string;
}

export interface ManualState {
  primary: boolean;
  secondary: boolean;
  sparge: boolean;
  /** Only on a rig that has one. */
  tube?: boolean;
  pump: boolean;
  pumpRests: boolean;
  minutes: number | null;
  /** There only when everything goes off at the end of the countdown. */
  thenOff?: boolean;
}

export interface PlanStep {
  /** What `brew/goto` and `brew/start` take. */
  key: string;
  stage: Stage;
  name: string;
  target: number | null;
  minutes: number | null;
  status: 'done' | 'now' | 'waiting';
}

/** The steps of the running brew, or else of the loaded schedule. */
export interface BrewPlan {
  steps: PlanStep[];
}

/** Why a brew is not simply heating or timing, as its summary says in words. */
export type HoldUp =
  'alarm' | 'unconfirmed' | 'too-hot' | 'reheating' | 'grain' | 'settling' | 'under-boil' | 'pump-rest';

export interface State {
  mode: Mode;
  stage: Stage;
  /** One line for people, in the display unit: "Rest 1 of 2: holding 66 °C". */
  summary: string;
  holdUp: HoldUp | null;
  /** The running brew, manual run or autotune. Its id survives a restart. Null when idle. */
  session: { id: string; name: string } | null;
  /** Where the brew is in its list of steps. `number` and `of` count the steps of this stage: rest 1 of 3. */
  step: { key: string; kind: string; index: number; count: number; number: number; of: number } | null;
  target: number | null;
  temperature: number | null;
  /** The name of the controlling probe. */
  probe: string | null;
  auxiliary: { probe: string; temperature: number | null } | null;
  probes: Record<string, number | null>;
  timer: Timer | null;
  additions: Addition[];
  paused: boolean;
  /** The pause keeps temperature and pump. */
  holding: boolean;
  extended: boolean;
  prompt: Prompt | null;
  /** Percent asked of the kettle's elements. */
  power: number;
  /** The ceiling from `power/set`, in percent. */
  powerLimit: number | null;
  /** Whether `boil.power` is what sets the power. */
  boiling: boolean;
  outputs: Record<Output, boolean>;
  /** Null unless sparge water is being heated; its target is null without temperature control. */
  sparge: { target: number | null } | null;
  manual: ManualState | null;
  autotune: { percent: number; text: string } | null;
  /** Estimates, null where unknown. They leave out the time that prompts wait for an answer. */
  estimate: {
    targetSeconds: number | null;
    promptSeconds: number | null;
    endSeconds: number | null;
    litres: number | null;
  };
  alarms: Alarm[];
  warnings: Warning[];
}

export type BrewEvent = { text: string } & (
  | { type: 'stage'; stage: Stage }
  | { type: 'reached'; stage: Stage; temperature: number; plateau?: true }
  | { type: 'prompt'; id: PromptId; choices: readonly string[] }
  | { type: 'addition-soon' | 'addition'; id: string; name: string; grams?: number; amount?: Amount }
  | { type: 'timer'; stage: Stage; state: 'started' | 'ended' }
  | { type: 'alarm'; id: AlarmId; vessel?: Vessel }
  | { type: 'warning'; id: string }
  | { type: 'autotune'; result: 'progress' | 'stored' | 'failed' | 'stopped' }
  | { type: 'boil-soon'; stage: Stage }
  /** The brewer has changed the course of the brew. */
  | { type: 'change'; change: 'time' | 'edit' | 'back' | 'goto' | 'start' | 'power' }
  | { type: 'done' }
);

export type ErrorCode =
  'unknown-command' | 'invalid' | 'wrong-state' | 'not-found' | 'forbidden' | 'too-large' | 'rate-limited' | 'failed';

export type Reply<Data = unknown> = { transaction?: unknown } &
  /** `stored` is there, as false, when the change is made but not on the disk; `warning` then says so. */
  (
    | { status: 'ok'; data: Data; stored?: false; warning?: string }
    /** `reason` is there when `error` ends with a sentence that names commands, and is the text without it. */
    | { status: 'error'; code: ErrorCode; error: string; reason?: string }
  );

export interface Info {
  version: string;
  id: string;
  simulated: boolean;
  rig: RigName;
  probes: string[];
  /** The outputs that are fitted. */
  outputs: Output[];
  /** The heaters among them, and the vessel that each is in. */
  heaters: Heater[];
  vessels: { name: Vessel; heaters: Heater[] }[];
  /** The vessel that heats the mash, and the probes of this rig that read the wort on its way and the grain. */
  mash: { vessel: Vessel; wortProbe: string | null; grainProbe: string | null };
  watts: Partial<Record<Heater, number>>;
  /** Whether the config has an account for `recipe/sync`. */
  brewfather: boolean;
  commands: string[];
}

export interface StepResult {
  onSeconds: Record<Output, number>;
  state: State;
}
