// A schedule and the settings compile to a list of steps. Steps that are switched off stay in the list, so that a
// step keeps its place when a setting changes in mid-brew.
import type { PromptId, Schedule, Stage } from '../../api/types.js';
import type { ProbeRole, Settings } from '../settings/schema.js';
import type { Surroundings } from './activity.js';

export interface Step {
  /** Stored with a brew in progress, so never renamed. */
  key: string;
  stage: Stage;
  enabled: boolean;
  /** It goes on with the stage before it, and is not announced as a new one. */
  continues?: true;
  role: ProbeRole;
  elements: keyof Settings['elements'];
  target: number | null;
  heat: 'off' | 'hold' | 'boil';
  pump: boolean;
  sparge: boolean;
  /** Opens as the step begins. */
  prompt: PromptId | null;
  /** What the temperature must do before the timer starts or, with no timer, before the step ends. */
  until: 'reached' | 'boiling' | 'fallen' | null;
  /** Readings do not count for this long. */
  settleMs: number;
  timerMs: number | null;
}

/** What the brewer decided for this brew. */
export interface Choices {
  delayMs: number;
  spargeWater: boolean | null;
  iodineExtended: boolean;
}

const GRAIN_SETTLES_MS = 60_000;

export const minutesToMs = (minutes: number): number => Math.round(minutes * 60_000);

type Draft = Pick<Step, 'key' | 'stage'> & Partial<Step>;

function steps(shared: Pick<Step, 'role' | 'elements'> & Partial<Step>, drafts: Draft[]): Step[] {
  const blank = {
    enabled: true,
    target: null,
    heat: 'off',
    pump: false,
    sparge: false,
    prompt: null,
    until: null,
    settleMs: 0,
    timerMs: null,
  } as const;
  return drafts.map((draft) => ({ ...blank, ...shared, ...draft }));
}

function preparation({ settings, fitted }: Surroundings, choices: Choices): Step[] {
  const { kind, prime } = settings.pump;
  return steps({ role: 'preMash', elements: 'preMash' }, [
    { key: 'water', stage: 'prepare', prompt: 'water' },
    {
      key: 'sparge-water',
      stage: 'prepare',
      continues: true,
      enabled: fitted.sparge && settings.sparge.enabled,
      prompt: 'sparge-water',
    },
    {
      key: 'prime',
      stage: 'prime',
      enabled: fitted.pump && kind === 'pump' && prime.cycles > 0,
      timerMs: prime.cycles * (prime.onMs + prime.offMs),
    },
    { key: 'delay', stage: 'delay', enabled: choices.delayMs > 0, timerMs: choices.delayMs },
  ]);
}

function mash({ strike, rests, mashOut }: Schedule, { settings }: Surroundings, choices: Choices): Step[] {
  const { pump, mash: options } = settings;
  const enabled = strike !== undefined;
  const sparge = choices.spargeWater === true && settings.sparge.enabled;
  const lastRest = rests.at(-1)?.temperature;
  const settleMs = (earlierRests: number): number => (earlierRests === 0 ? GRAIN_SETTLES_MS : 0);
  const holdIf = (on: boolean): Step['heat'] => (on ? 'hold' : 'off');
  return [
    ...steps({ role: 'preMash', elements: 'preMash', sparge, target: strike ?? null }, [
      { key: 'strike', stage: 'strike', enabled, heat: 'hold', pump: pump.preMash, until: 'reached' },
      {
        key: 'dough-in',
        stage: 'dough-in',
        enabled: enabled && !options.skipAdd,
        heat: holdIf(options.heatDuringDoughIn),
        prompt: 'add-malt',
      },
    ]),
    ...steps({ role: 'mash', elements: 'mash', sparge, heat: 'hold', pump: pump.mash, target: lastRest ?? null }, [
      ...rests.map(({ temperature, minutes }, index): Draft => ({
        key: `rest-${index + 1}`,
        stage: 'rest',
        target: temperature,
        until: 'reached',
        settleMs: settleMs(index),
        timerMs: minutesToMs(minutes),
      })),
      {
        key: 'iodine',
        stage: 'iodine',
        enabled: rests.length > 0 && !options.skipIodine,
        prompt: 'iodine',
        timerMs: minutesToMs(options.iodineMinutes) || null,
      },
      { key: 'iodine-extension', stage: 'rest', enabled: choices.iodineExtended, timerMs: 0 },
      {
        key: 'mash-out',
        stage: 'mash-out',
        enabled: mashOut !== null,
        target: mashOut?.temperature ?? null,
        pump: pump.mashOut,
        until: 'reached',
        settleMs: settleMs(rests.length),
        timerMs: minutesToMs(mashOut?.minutes ?? 0),
      },
      {
        key: 'malt-out',
        stage: 'malt-out',
        enabled: enabled && !options.skipRemove,
        target: mashOut?.temperature ?? lastRest ?? null,
        heat: holdIf(options.heatDuringMaltOut),
        pump: false,
        prompt: 'remove-malt',
      },
    ]),
  ];
}

function boil({ boil: { minutes } }: Schedule, { settings }: Surroundings): Step[] {
  return steps(
    {
      role: 'boil',
      elements: 'boil',
      enabled: minutes > 0,
      target: settings.boil.temperature,
      heat: 'boil',
      pump: settings.pump.boil,
    },
    [
      { key: 'to-boil', stage: 'to-boil', until: 'boiling' },
      { key: 'boil', stage: 'boil', timerMs: minutesToMs(minutes) },
    ],
  );
}

function afterBoil({ hopStands }: Schedule, { settings }: Surroundings): Step[] {
  const { when, minutes } = settings.whirlpool;
  const whirlpool = (heat: typeof when): Draft => ({
    key: `${heat}-whirlpool`,
    stage: 'whirlpool',
    enabled: when === heat,
    prompt: 'whirlpool',
    pump: true,
    timerMs: minutesToMs(minutes),
  });
  return steps({ role: 'cool', elements: 'postBoil' }, [
    ...hopStands.flatMap(({ start, keep, additions }, index): Draft[] => [
      { key: `chill-${index + 1}`, stage: 'chill', target: start, prompt: 'chill', until: 'fallen' },
      {
        key: `stand-${index + 1}`,
        stage: 'hop-stand',
        target: keep,
        heat: 'hold',
        timerMs: minutesToMs(Math.max(...additions.map((addition) => addition.minutes))),
      },
    ]),
    whirlpool('hot'),
    { key: 'cool', stage: 'cool', target: settings.cool.temperature, prompt: 'cool', until: 'fallen' },
    whirlpool('cool'),
    { key: 'finish', stage: when === 'cool' ? 'whirlpool' : 'cool', continues: true, prompt: 'finish' },
    { key: 'done', stage: 'done', role: 'idle' },
  ]);
}

export function compileSteps(schedule: Schedule, world: Surroundings, choices: Choices): Step[] {
  return [
    ...preparation(world, choices),
    ...mash(schedule, world, choices),
    ...boil(schedule, world),
    ...afterBoil(schedule, world),
  ];
}
