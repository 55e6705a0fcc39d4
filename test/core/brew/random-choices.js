// Random schedules, settings and commands, for the property tests.
import fc from 'fast-check';

export const int = (min, max) => fc.integer({ min, max });
export const rigs = fc.constantFrom('kettle', 'kettle', 'kettle', 'all-in-one', 'rims', 'herms');

const timed = (longest, minLength = 0) =>
  fc.array(fc.record({ name: fc.constantFrom('Saaz', '苦花', 'a/#'), minutes: int(0, longest) }), {
    minLength,
    maxLength: 3,
  });
const rest = (from, to) =>
  int(0, 4).chain((minutes) =>
    fc.record({ temperature: int(from, to), minutes: fc.constant(minutes), reminders: timed(minutes) }),
  );
const pours = fc.constantFrom({}, {}, { infusion: { litres: 1, temperature: 90 } }, { decoction: {} });

export const schedules = fc
  .tuple(int(0, 5), pours)
  .chain(([minutes, pour]) =>
    fc.record({
      rests: fc
        .array(rest(54, 64), { maxLength: 3 })
        .map((rests) => rests.sort((a, b) => a.temperature - b.temperature))
        .map((rests) => rests.map((each, index) => (index === 1 ? { ...each, ...pour } : each))),
      mashOut: fc.option(rest(68, 72)),
      sour: fc.constantFrom(undefined, undefined, { temperature: 49, minutes: 3 }),
      boil: fc.record({ minutes: fc.constant(minutes), additions: timed(minutes) }),
      hopStands: fc
        .array(timed(3, 1), { maxLength: 2 })
        .map((stands) =>
          stands.map((additions, index) => ({ start: 90 - 10 * index, keep: 86 - 10 * index, additions })),
        ),
      firstWortAdditions: fc.constantFrom([], [{ name: 'First' }]),
      mashAdditions: fc.constantFrom([], [{ name: 'Gypsum' }]),
    }),
  )
  .filter(({ rests, boil }) => rests.length > 0 || boil.minutes > 0);

const elements = fc.constantFrom('primary', 'secondary', 'both');
export const settings = fc.record({
  control: fc.record({ method: fc.constantFrom('model', 'pid'), windowMs: int(4000, 7500) }),
  boil: fc.record({ power: int(60, 100), baseElement: fc.boolean() }),
  mash: fc.record({
    skipAdd: fc.boolean(),
    skipRemove: fc.boolean(),
    skipIodine: fc.boolean(),
    iodineMinutes: int(0, 1),
    heatDuringDoughIn: fc.boolean(),
    heatDuringMaltOut: fc.boolean(),
    maxPower: fc.constantFrom(100, 70),
  }),
  pump: fc.record({
    kind: fc.constantFrom('pump', 'stirrer'),
    cycle: int(2, 5),
    rest: int(0, 1),
    restOnRamps: fc.boolean(),
  }),
  whirlpool: fc.record({ when: fc.constantFrom('off', 'hot', 'cool') }),
  sparge: fc.record({ enabled: fc.constant(true), controlled: fc.boolean() }),
  elements: fc.record({ preMash: elements, mash: elements, boil: elements }),
  power: fc.record({ budgetWatts: fc.option(int(3500, 6000), { freq: 3 }) }),
  brew: fc.record({ autoResumeMinutes: fc.constantFrom(0, 10) }),
  cool: fc.constant({ temperature: 60 }),
});

const fault = (name, probe) => ['sim/fault', { fault: name, probe }];
const ANYWHERE = [
  ['timer/start'],
  ['timer/add', '2'],
  ['timer/add', '-1'],
  ['power/set', '60'],
  ['power/set', 'null'],
  ['pump/set', 'off'],
  ['pump/set', 'on'],
  ['target/set', '70'],
  ['heater/set', { heater: 'sparge', on: true }],
  ['heater/set', { heater: 'sparge', on: false }],
  ['settings/set/boil.power', '70'],
  ['buzzer/silence'],
  fault('probe-silent', 'kettle'),
  fault('output-failed', 'sparge'),
  ['sim/fault', 'none'],
  ['sim/fault', 'none'],
];

/** A number is seconds to wait; `goto` and `edit` are filled in from the plan as it then is. */
export const brewCommands = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: int(1, 200) },
    { weight: 4, arbitrary: fc.constantFrom('answer', 'answer', 'answer', ['brew/skip']) },
    { weight: 2, arbitrary: fc.constantFrom(...ANYWHERE) },
    { weight: 2, arbitrary: fc.oneof(fc.record({ goto: int(0, 99) }), fc.record({ edit: int(0, 99) })) },
    {
      weight: 3,
      arbitrary: fc.constantFrom(
        'power cut',
        'power cut',
        ['stop'],
        ['brew/back'],
        ['brew/back'],
        ['brew/pause'],
        ['brew/pause', { hold: true }],
        ['brew/resume'],
        ['brew/resume'],
        ['brew/extend'],
        ['brew/extend', 'off'],
        ['addition/ack'],
        ['addition/ack'],
        ['brew/confirm', 'extend'],
        ['brew/confirm', 'skip'],
        ['brew/confirm', 'heat'],
        ['brew/confirm', 'no'],
        ['brew/start'],
        ['brew/edit/boil.minutes', '3'],
        ['brew/edit/rests.1.minutes', '4'],
        ['brew/edit/rests.0.temperature', '56'],
        ['settings/set/whirlpool.when', 'hot'],
        ['settings/set/mash.skipIodine', 'true'],
        ['settings/set/sparge.enabled', 'false'],
      ),
    },
  ),
  { minLength: 20, maxLength: 70, size: 'max' },
);

export const manualStarts = fc.record({
  target: fc.constantFrom(45, 66, 92, 100),
  heat: fc.boolean(),
  sparge: fc.boolean(),
  pump: fc.boolean(),
  minutes: fc.constantFrom(null, 5, 30),
});

export const manualCommands = fc.array(
  fc.oneof(
    int(1, 200),
    fc.constantFrom(
      ...ANYWHERE,
      ['heater/set', 'on'],
      ['heater/set', 'off'],
      ['target/set', '100'],
      ['timer/set', '3'],
      ['autotune/start'],
      ['autotune/stop'],
    ),
  ),
  { maxLength: 20 },
);
