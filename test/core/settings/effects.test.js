// Every setting changes what the outputs do. A setting with no row here fails the last test.
import t from 'tap';
import { listSettings } from '../../../dist/service/core/settings/settings.js';
import { PALE_ALE, relay, startKettle } from '../../helpers/kettle.js';

const SCHEDULE = {
  strike: 66,
  rests: [{ temperature: 66, minutes: 30 }],
  mashOut: { temperature: 66, minutes: 5 },
  boil: { minutes: 10 },
  hopStands: [{ start: 80, keep: 80, additions: [{ name: 'Citra', minutes: 10 }] }],
};

/** Skips ahead to a stage, and reports each output's time on in each of the seconds that follow. */
function at(stage, probes, seconds = 30, { timer = false, answer = false } = {}) {
  return async (kettle) => {
    await kettle.ok('brew/start');
    while (kettle.stage !== stage && kettle.stage !== 'done') {
      await (['water', 'sparge-water'].includes(kettle.prompt)
        ? kettle.ok('brew/confirm', { prompt: kettle.prompt })
        : kettle.ok('brew/skip'));
    }
    if (answer) await kettle.send('brew/confirm');
    if (timer) await kettle.send('timer/start');
    return trace(kettle, seconds, probes);
  };
}

function trace(kettle, seconds, probes) {
  return Array.from({ length: seconds }, (_, second) =>
    kettle.step(1, typeof probes === 'function' ? probes(second) : probes),
  );
}

const manual =
  (switches, probes, seconds = 30) =>
  async (kettle) => {
    await kettle.ok('manual/start', { target: 66, ...switches });
    return trace(kettle, seconds, probes);
  };

const total = (seconds, output) => Math.round(seconds.reduce((sum, on) => sum + on[output], 0) * 100) / 100;
const more = (output) => (before, after) => total(after, output) > total(before, output);
const less = (output) => (before, after) => total(after, output) < total(before, output);
const differs = (output) => (before, after) => before.some((on, second) => on[output] !== after[second][output]);

const PID = { 'control.method': 'pid' };
const SPARGE = { 'sparge.enabled': true };
const THERMOSTAT = { ...SPARGE, ...PID, 'sparge.controlled': true };
const [COLD, NEAR, THERE, BOILING] = [{ kettle: 50 }, { kettle: 65.5 }, { kettle: 66 }, { kettle: 99.5 }];
const ONLY_SPARGE_COLD = { kettle: 99.5, sparge: 50 };
const rising = (second) => ({ kettle: 64.5 + second / 50 });
const rest = (probes, seconds) => at('rest', probes, seconds, { timer: true });
const fromStrike = (seconds) => async (kettle) => (await at('strike', THERE, 0)(kettle), trace(kettle, seconds, THERE));

const gains = Object.entries({
  primary: { heat: true },
  secondary: { secondary: true },
  both: { heat: true, secondary: true },
}).flatMap(([set, switches]) => {
  const output = set === 'primary' ? 'primary' : 'secondary';
  return [
    [`control.pid.${set}.kp`, 20, PID, manual(switches, NEAR), less(output)],
    [`control.pid.${set}.ki`, 1000, PID, manual(switches, NEAR), more(output)],
    [`control.pid.${set}.kd`, 3000, PID, manual(switches, rising), less(output)],
  ];
});

// Path, value, other settings, what is run, and how the outputs must change.
const EFFECTS = [
  ...gains,
  ['control.method', 'pid', {}, manual({ heat: true }, NEAR), differs('primary')],
  ['control.sampleMs', 3500, PID, manual({ heat: true }, rising), differs('primary')],
  ['control.windowMs', 7500, {}, at('boil', BOILING), differs('primary')],
  ['control.pidStart', 1, PID, manual({ heat: true }, { kettle: 64.5 }), more('primary')],
  ['control.tolerance', 1, {}, at('strike', NEAR), more('buzzer')],
  ['boil.temperature', 95, {}, at('to-boil', { kettle: 96 }), less('primary')],
  ['boil.power', 50, {}, at('boil', BOILING), less('primary')],
  ['boil.detect', false, {}, at('to-boil', { kettle: 95 }, 300), more('primary')],
  ['probes.offsets.kettle', -4, {}, rest(THERE), more('primary')],
  ['probes.offsets.sparge', -4, THERMOSTAT, rest({ kettle: 67, sparge: 78 }), more('sparge')],
  ['probes.roles.manual.primary', 'sparge', {}, manual({ heat: true }, ONLY_SPARGE_COLD), more('primary')],
  ['probes.roles.preMash.primary', 'sparge', {}, at('strike', ONLY_SPARGE_COLD), more('primary')],
  ['probes.roles.mash.primary', 'sparge', {}, rest(ONLY_SPARGE_COLD), more('primary')],
  ['probes.roles.boil.primary', 'sparge', {}, at('boil', ONLY_SPARGE_COLD), more('primary')],
  ['probes.roles.cool.primary', 'sparge', {}, at('hop-stand', ONLY_SPARGE_COLD), more('primary')],
  ['pump.kind', 'stirrer', { 'pump.rest': 5 }, rest(THERE, 60), less('pump')],
  ['pump.cycle', 1, { 'pump.rest': 1 }, rest(THERE, 90), less('pump')],
  [
    'pump.rest',
    1,
    { 'pump.cycle': 1 },
    rest({ kettle: 62 }, 90),
    (before, after) => total(after, 'primary') === 60 && total(after, 'pump') === 60 && total(before, 'primary') === 90,
  ],
  [
    'mash.maxPower',
    50,
    {},
    rest(COLD),
    (before, after) => total(before, 'primary') === 30 && total(after, 'primary') === 15,
  ],
  ['pump.restOnRamps', true, { 'pump.cycle': 1, 'pump.rest': 1 }, at('rest', COLD, 90), less('pump')],
  [
    'boil.baseElement',
    true,
    { 'elements.boil': 'both', 'boil.power': 80 },
    at('boil', BOILING),
    (before, after) =>
      [
        total(before, 'primary'),
        total(before, 'secondary'),
        total(after, 'primary'),
        total(after, 'secondary'),
      ].join() === '24,24,30,15',
  ],
  ['pump.preMash', true, {}, at('strike', COLD), more('pump')],
  ['pump.mash', false, {}, rest(COLD), less('pump')],
  ['pump.mashOut', false, {}, at('mash-out', COLD), less('pump')],
  ['pump.boil', true, {}, at('boil', BOILING), more('pump')],
  [
    'pump.requiredForHeat',
    true,
    { 'pump.boil': true, 'pump.stopTemperature': 90 },
    at('boil', BOILING),
    (_, after) => total(after, 'primary') === 0,
  ],
  ['pump.stopTemperature', 90, { 'pump.boil': true }, at('boil', BOILING), less('pump')],
  [
    'pump.prime.cycles',
    2,
    {},
    at('prime', COLD),
    (before, after) => total(before, 'pump') === 12.5 && total(after, 'pump') === 5,
  ],
  ['pump.prime.onMs', 250, {}, at('prime', COLD), (_, after) => total(after, 'pump') === 1.25],
  ['pump.prime.offMs', 3000, {}, at('prime', COLD, 10), less('pump')],
  ['mash.heatDuringDoughIn', true, {}, at('dough-in', COLD), more('primary')],
  ['mash.heatDuringMaltOut', true, {}, at('malt-out', COLD), more('primary')],
  ['mash.skipAdd', true, {}, fromStrike(30), more('pump')],
  ['mash.skipRemove', true, {}, at('mash-out', THERE, 330, { timer: true }), more('primary')],
  ['mash.skipIodine', false, { 'pump.mashOut': false }, rest(THERE, 1830), more('pump')],
  ['mash.iodineMinutes', 1, { 'mash.skipIodine': false, 'pump.mashOut': false }, at('iodine', THERE, 90), less('pump')],
  ['whirlpool.when', 'hot', {}, at('whirlpool', COLD, 30, { answer: true }), more('pump')],
  [
    'whirlpool.minutes',
    1,
    { 'whirlpool.when': 'cool' },
    at('whirlpool', COLD, 90, { answer: true }),
    (_, after) => total(after, 'pump') === 60,
  ],
  ['cool.temperature', 55, {}, at('cool', COLD, 200, { answer: true }), more('buzzer')],
  [
    'brew.allowDelay',
    false,
    {},
    async (kettle) => (await kettle.send('brew/start', '5'), trace(kettle, 5, COLD)),
    less('buzzer'),
  ],
  [
    'brew.autoResumeMinutes',
    5,
    {},
    async (kettle) => (await rest(COLD, 1)(kettle), trace(await kettle.powerCut(), 10, COLD)),
    more('primary'),
  ],
  ['sparge.enabled', true, {}, rest({ kettle: 67, sparge: 50 }), more('sparge')],
  ['sparge.controlled', true, SPARGE, rest({ kettle: 67, sparge: 79 }), less('sparge')],
  ['sparge.probe', 'kettle', SPARGE, rest({ kettle: 67, sparge: 91 }), more('sparge')],
  ['sparge.temperature', 80, THERMOSTAT, rest({ kettle: 67, sparge: 79 }), more('sparge')],
  ['sparge.band', 2, THERMOSTAT, rest({ kettle: 67, sparge: 77 }), less('sparge')],
  [
    'elements.preMash',
    'secondary',
    {},
    at('strike', COLD),
    (before, after) => more('secondary')(before, after) && less('primary')(before, after),
  ],
  [
    'elements.mash',
    'both',
    {},
    rest(COLD),
    (_, after) => total(after, 'primary') === 30 && total(after, 'secondary') === 30,
  ],
  ['elements.boil', 'both', {}, at('boil', BOILING), more('secondary')],
  ['elements.postBoil', 'secondary', {}, at('hop-stand', COLD), more('secondary')],
  [
    'power.budgetWatts',
    4200,
    SPARGE,
    rest({ kettle: 50, sparge: 50 }),
    (before, after) => total(before, 'sparge') === 0 && total(after, 'sparge') === 30,
  ],
];

for (const [path, value, others, run, changed] of EFFECTS) {
  t.test(path, async (t) => {
    const [before, after] = await Promise.all(
      [others, { ...others, [path]: value }].map(async (settings) =>
        run(await startKettle({ settings, schedule: SCHEDULE })),
      ),
    );
    t.ok(changed(before, after));
  });
}

t.test('the idle and auxiliary probes are shown for their stages, and the sparge probe during the mash', async (t) => {
  const shown = {
    idle: () => {},
    manual: manual({}, COLD, 0),
    preMash: at('strike', COLD, 0),
    mash: rest(COLD, 0),
    boil: at('boil', COLD, 0),
    cool: at('cool', COLD, 0),
  };
  for (const [role, run] of Object.entries(shown)) {
    const kettle = await startKettle({
      schedule: SCHEDULE,
      settings: { probes: { roles: { [role]: { primary: 'sparge', auxiliary: 'kettle' } } } },
    });
    await run(kettle);
    kettle.step(1, { kettle: 40, sparge: 30 });
    t.match(kettle.state, { temperature: 30, auxiliary: { probe: 'kettle', temperature: 40 } }, role);
  }
  const sparging = await startKettle({ schedule: SCHEDULE, settings: THERMOSTAT });
  await rest({ kettle: 66, sparge: 70 }, 1)(sparging);
  t.same(sparging.state.auxiliary, { probe: 'sparge', temperature: 70 });
});

t.test('in °F no text for people has °C, and numbers stay °C', async (t) => {
  const kettle = await startKettle({ schedule: PALE_ALE, settings: { display: { unit: 'F' } } });
  await kettle.ok('brew/start');
  await kettle.brewUntil('chill');
  t.match(kettle.state, { target: 80, prompt: { text: /176 °F/ } });
  await kettle.brewUntil('done');
  t.notMatch(kettle.events.map(({ text }) => text).join(), /°C/);
});

t.test('a stirrer is not primed, and heat goes on while it rests', async (t) => {
  const kettle = await startKettle({ schedule: SCHEDULE, settings: { pump: { kind: 'stirrer', cycle: 10, rest: 5 } } });
  const seconds = await rest(COLD, 30)(kettle);
  t.same([total(seconds, 'pump'), total(seconds, 'primary')], [20, 30]);
  t.notOk(kettle.events.some(({ stage }) => stage === 'prime'));
});

t.test('the pump stops when hot, and starts again only 2 °C lower', async (t) => {
  const kettle = await startKettle({ settings: { pump: { stopTemperature: 90 } } });
  await kettle.ok('manual/start', { target: 20, pump: true });
  t.same(
    [89.5, 90, 89, 88.2, 87.9].map((reading) => kettle.step(1, { kettle: reading }).pump),
    [1, 0, 0, 0, 1],
  );
});

t.test('a relay keeps its minimum times, except that off for a reason is at once', async (t) => {
  const kettle = await startKettle({
    schedule: SCHEDULE,
    fittings: { primary: relay(2400, 30_000) },
    settings: { boil: { power: 50 } },
  });
  const runs = (await at('boil', BOILING, 290)(kettle))
    .map(({ primary }) => (primary > 0.5 ? '#' : '.'))
    .join('')
    .match(/#+|\.+/g);
  t.ok(runs.length > 4 && runs.slice(1, -1).every(({ length }) => length >= 30), runs.join(' '));
  while (kettle.state.outputs.primary) kettle.step(1, BOILING);
  while (!kettle.state.outputs.primary) kettle.step(1, BOILING);
  await kettle.ok('stop');
  t.notOk(kettle.state.outputs.primary);
});

t.test('the kettle waits until a remote sparge relay has confirmed that it is off', async (t) => {
  const kettle = await startKettle();
  const status = { ...kettle.simulator.status(), reportedOn: { sparge: true } };
  kettle.simulator.status = () => status;
  t.equal(total(await manual({ heat: true }, COLD, 5)(kettle), 'primary'), 0);
  status.reportedOn = { sparge: false };
  t.equal(kettle.step(1, COLD).primary, 0.98);
});

t.test('two elements that do not fit the budget leave the work to the primary', async (t) => {
  const seconds = await rest(COLD)(
    await startKettle({ schedule: SCHEDULE, settings: { 'elements.mash': 'both', 'power.budgetWatts': 3000 } }),
  );
  t.same([total(seconds, 'primary'), total(seconds, 'secondary')], [30, 0]);
});

t.test('a change in mid-brew takes effect at once, or is refused with the reason', async (t) => {
  const kettle = await startKettle({ schedule: SCHEDULE, settings: SPARGE });
  await at('boil', BOILING, 0)(kettle);
  await kettle.ok('settings/set', { boil: { power: 40 }, whirlpool: { when: 'hot' }, sparge: { enabled: false } });
  t.equal(total(trace(kettle, 50, BOILING), 'primary'), 20);
  await kettle.brewUntil('whirlpool');

  const unasked = await startKettle({ schedule: SCHEDULE });
  await rest(COLD, 0)(unasked);
  t.match(await unasked.send('settings/set', SPARGE), { code: 'wrong-state', error: /holds water/ });
});

t.test('settings that the rig cannot follow are refused', async (t) => {
  const kettle = await startKettle({ fittings: { primary: relay() } });
  const refusals = {
    'elements.boil': ['both', /secondary output/],
    'sparge.enabled': [true, /sparge output/],
    'power.budgetWatts': [3000, /watts of the primary/],
    'probes.roles.mash.primary': ['pipe', /"pipe".*kettle, sparge/],
  };
  for (const [path, [value, error]] of Object.entries(refusals))
    t.match(await kettle.send('settings/set', { [path]: value }), { code: 'invalid', error });
  t.match(await (await startKettle()).send('settings/set/power.budgetWatts', '2000'), {
    code: 'invalid',
    error: /2400 W/,
  });
});

t.test('one probe cannot control both vessels', async (t) => {
  const reply = await (await startKettle()).send('settings/set', { ...THERMOSTAT, 'sparge.probe': 'kettle' });
  t.match(reply, { code: 'invalid', error: /two vessels/ });
});

t.test('no setting is left out', async (t) => {
  // These act through a recipe, the logbook, the panel or the grain, and are tested with them; the rest are tested above.
  const elsewhere =
    /^(mash\.(maxDifference|waitForGrain)|recipe\.|log\.|buzzer\.onButton|display\.|probes\.roles\.(idle\.|\w+\.auxiliary))/;
  const tested = EFFECTS.map(([path]) => path);
  t.same(
    listSettings(['kettle', 'sparge'])
      .map(({ path }) => path)
      .filter((path) => !tested.includes(path) && !elsewhere.test(path)),
    [],
  );
});
