// A schedule and the settings compile to a list of steps. Steps that are switched off stay in the list, so that a
// step keeps its place when a setting changes in mid-brew.
import type { PromptId, Rest, Schedule, Stage } from '../../api/types.js';
import type { Focus } from '../rig/plan.js';
import type { Settings } from '../settings/schema.js';
import type { Surroundings } from './activity.js';
import { SCHEDULE_LIMITS } from './schedule.js';
import { STEP_KINDS } from './step-kinds.js';
import type { StepKind, StepKindName } from './step-kinds.js';

export interface Step {
  /** Stored with a brew in progress, so never renamed. */
  key: string;
  kindName: StepKindName;
  kind: StepKind;
  stage: Stage;
  focus: Focus;
  enabled: boolean;
  /** Only an answer ends it. */
  mustAnswer: boolean;
  prompt: PromptId | undefined;
  target: number | null;
  /** What is held instead while its prompt is open. */
  askingTarget?: number | null;
  heat: 'off' | 'hold' | 'boil';
  pump: boolean;
  sparge: boolean;
  /** Readings do not count for this long. */
  settleMs: number;
  timerMs: number | null;
  rest?: Rest | null;
  /** The part of the schedule that it carries out, which cannot be edited once it is done. */
  source?: unknown;
}

/** What the brewer decided for this brew. */
export interface Choices {
  schedule: Schedule;
  delayMs: number;
  spargeWater: boolean | null;
  iodineExtended: boolean;
  poured: readonly string[];
  addedMs: Readonly<Record<string, number>>;
}

type World = Pick<Surroundings, 'settings' | 'rig' | 'fitted'>;
/** Its key is its kind, unless it says otherwise. */
type Draft = { kindName: StepKindName } & Partial<Omit<Step, 'kind'>>;

export const GRAIN_SETTLES_MS = 60_000;

export const minutesToMs = (minutes: number): number => Math.round(minutes * 60_000);

export const spargeTemperature = ({ water }: Schedule, { sparge }: Settings): number =>
  Math.min(water?.spargeTemperature ?? sparge.temperature, SCHEDULE_LIMITS.hottestRest);

const holdIf = (on: boolean): Step['heat'] => (on ? 'hold' : 'off');

function preparation({ delayMs }: Choices, { settings, fitted }: World): Draft[] {
  const { kind, prime } = settings.pump;
  return [
    { kindName: 'water' },
    { kindName: 'sparge-water', enabled: fitted.sparge && settings.sparge.enabled },
    {
      kindName: 'prime',
      enabled: fitted.pump && kind === 'pump' && prime.cycles > 0,
      timerMs: prime.cycles * (prime.onMs + prime.offMs),
    },
    { kindName: 'delay', enabled: delayMs > 0, timerMs: delayMs },
  ];
}

function mash({ schedule, spargeWater, iodineExtended, poured }: Choices, { settings, rig }: World): Draft[] {
  const { strike = null, rests, mashOut } = schedule;
  const { pump, mash: options } = settings;
  // Only the pump brings heat to a tun of its own.
  const { ownTun } = rig.mash;
  const enabled = strike !== null;
  const sparge = spargeWater === true && settings.sparge.enabled;
  const lastRest = rests.at(-1)?.temperature ?? null;
  const held = { sparge, heat: 'hold', pump: ownTun || pump.mash, target: lastRest } as const;
  const resting = (key: string, rest: Rest | null, earlierRests: number): Partial<Draft> => ({
    ...held,
    key,
    rest,
    source: rest,
    prompt: poured.includes(key) ? undefined : rest?.infusion ? 'infuse' : rest?.decoction && 'decoct',
    askingTarget: rests[earlierRests - 1]?.temperature ?? strike,
    target: rest?.temperature ?? null,
    settleMs: earlierRests === 0 ? GRAIN_SETTLES_MS : 0,
    timerMs: minutesToMs(rest?.minutes ?? 0),
  });
  return [
    { kindName: 'strike', ...held, enabled, source: strike, target: strike, pump: ownTun || pump.preMash },
    {
      kindName: 'dough-in',
      source: [schedule.mashAdditions ?? [], schedule.grain ?? []],
      enabled: enabled && !options.skipAdd,
      sparge,
      target: strike,
      heat: holdIf(options.heatDuringDoughIn),
      pump: ownTun && options.heatDuringDoughIn,
    },
    ...rests.map((rest, index): Draft => ({ kindName: 'rest', ...resting(`rest-${index + 1}`, rest, index) })),
    {
      kindName: 'iodine',
      ...held,
      enabled: rests.length > 0 && !options.skipIodine,
      timerMs: minutesToMs(options.iodineMinutes) || null,
    },
    { kindName: 'iodine-extension', ...held, enabled: iodineExtended, timerMs: 0 },
    {
      kindName: 'mash-out',
      ...resting('mash-out', mashOut, rests.length),
      enabled: mashOut !== null,
      pump: ownTun || pump.mashOut,
    },
    {
      kindName: 'sparge-heat',
      enabled: enabled && settings.sparge.enabled && rig.sparge === rig.mash.vessel,
      target: spargeTemperature(schedule, settings),
      heat: 'hold',
    },
    {
      kindName: 'malt-out',
      source: [schedule.firstWortAdditions ?? [], schedule.spargeAdditions ?? []],
      // With a tun of its own, the answer is what says that wort covers the boil kettle's element.
      enabled: enabled && (ownTun || !options.skipRemove),
      mustAnswer: ownTun,
      target: mashOut?.temperature ?? lastRest,
      heat: holdIf(options.heatDuringMaltOut && !ownTun),
    },
  ];
}

function souring({ schedule: { sour } }: Choices): Draft[] {
  const held = { enabled: sour !== undefined, target: sour?.temperature ?? null, heat: 'hold' } as const;
  return [
    { kindName: 'sour', ...held, source: sour ?? null, timerMs: minutesToMs(sour?.minutes ?? 0) },
    { kindName: 'unseal', ...held },
  ];
}

function boil({ schedule }: Choices, { settings }: World): Draft[] {
  const { minutes } = schedule.boil;
  const boiling = {
    enabled: minutes > 0,
    target: settings.boil.temperature,
    heat: 'boil',
    pump: settings.pump.boil,
  } as const;
  return [
    { kindName: 'to-boil', ...boiling },
    { kindName: 'boil', ...boiling, source: schedule.boil, timerMs: minutesToMs(minutes) },
  ];
}

function afterBoil({ schedule }: Choices, { settings }: World): Draft[] {
  const { when, minutes } = settings.whirlpool;
  const whirlpool = (heat: typeof when): Draft => ({
    kindName: 'whirlpool',
    key: `${heat}-whirlpool`,
    enabled: when === heat,
    pump: true,
    timerMs: minutesToMs(minutes),
  });
  return [
    ...schedule.hopStands.flatMap(({ start, keep, additions }, index): Draft[] => [
      { kindName: 'chill', key: `chill-${index + 1}`, target: start, source: start },
      {
        kindName: 'hop-stand',
        key: `stand-${index + 1}`,
        source: [keep, additions],
        target: keep,
        heat: 'hold',
        timerMs: minutesToMs(Math.max(...additions.map((addition) => addition.minutes))),
      },
    ]),
    whirlpool('hot'),
    { kindName: 'cool', target: settings.cool.temperature },
    whirlpool('cool'),
    { kindName: 'finish', stage: when === 'cool' ? 'whirlpool' : 'cool' },
    { kindName: 'done' },
  ];
}

function focusOf({ part, heatsSparge }: StepKind, { rig }: World): Focus {
  const mashing = part === 'preMash' || part === 'mash';
  return {
    vessel: mashing ? rig.mash.vessel : rig.boil,
    role: part,
    viaPath: !heatsSparge && (part === 'mash' || (mashing && rig.mash.ownTun)),
  };
}

export function compileSteps(choices: Choices, world: World): Step[] {
  return [preparation, mash, souring, boil, afterBoil]
    .flatMap((part) => part(choices, world))
    .map((draft) => {
      const kind = STEP_KINDS[draft.kindName];
      const step: Step = {
        key: draft.kindName,
        kind,
        stage: kind.stage,
        focus: focusOf(kind, world),
        enabled: true,
        mustAnswer: kind.mustAnswer ?? false,
        prompt: kind.prompt,
        target: null,
        heat: 'off',
        pump: false,
        sparge: false,
        settleMs: 0,
        timerMs: null,
        ...draft,
      };
      if (step.timerMs !== null) step.timerMs = Math.max(0, step.timerMs + (choices.addedMs[step.key] ?? 0));
      return step;
    });
}
