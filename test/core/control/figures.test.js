// A seeded share of bench/control.js, through the whole controller.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { forecastErrors } from '../../../bench/core/control/forecasts.js';
import { TARGETS, autotune, judge } from '../../../bench/core/control/mash.js';
import { CONDITIONS, NAMED_RIGS, randomRig } from '../../../bench/core/control/rigs.js';
import { brewingAt, relay, startKettle } from '../../helpers/kettle.js';

t.setTimeout(300_000);

async function meets(t, name, rig, conditions) {
  const { missed, figures } = await judge(rig, conditions);
  t.same(missed, [], `${name}: ${JSON.stringify(figures)}`);
}

t.test('the model meets its targets on kettles that it is told nothing about', async (t) => {
  for (const [name, rig] of Object.entries(NAMED_RIGS)) await meets(t, name, rig, CONDITIONS.plain);
  for (const seed of [2, 9, 14, 50]) await meets(t, `rig ${seed}`, randomRig(seed), { ...CONDITIONS.plain, seed });
});

t.test('and in harder conditions', async (t) => {
  const rig = NAMED_RIGS['thick base, 20 L, 3.5 kW'];
  for (const [name, conditions] of Object.entries(CONDITIONS)) await meets(t, name, rig, conditions);
});

t.test('a small kettle gets a head start on the heat that it loses while the pump rests', (t) =>
  meets(t, 'stovetop', NAMED_RIGS['stovetop bag, 9 L, 1.8 kW'], CONDITIONS['pump rests 2 min in 10']),
);

t.test('the time to target and the volume that a brew shows are true', async (t) => {
  const { time, volume } = await forecastErrors(NAMED_RIGS['keg, 45 L, 5.5 kW']);
  t.ok(time > 0 && time < 0.12, `time is out by ${time}`);
  t.ok(volume > 0 && volume < 0.05, `volume is out by ${volume}`);
});

t.test('sparge water is held by its own model, on the gaps that the kettle leaves', async (t) => {
  const kettle = await brewingAt('strike', { settings: { sparge: { enabled: true, controlled: true } } });
  const { sparge } = kettle.simulator.vessels;
  let hottest = 0;
  await kettle.brewUntil(() => {
    hottest = Math.max(hottest, sparge.liquid);
    return kettle.stage === 'mash-out';
  });
  t.ok(hottest < 78.15, `at most ${hottest} °C`);
  t.ok(sparge.liquid > 77.9, `${sparge.liquid} °C at the end of the rest`);
});

t.test('a brew that resumes after a power cut still knows its kettle', async (t) => {
  const before = await brewingAt('rest');
  before.step(900);
  const after = await before.powerCut();
  await after.ok('brew/confirm', { prompt: 'resume' });
  after.step(1);
  t.ok(before.state.estimate.litres > 20);
  t.equal(after.state.estimate.litres, before.state.estimate.litres);
});

const outside = join(process.env.KETTLED_SHARED ?? '', 'kettle-bench');
const skip = !(process.env.KETTLED_SHARED && existsSync(outside)) && 'KETTLED_SHARED names no folder with kettle-bench';

/** Manual mode as a control law for kettle-bench's own mash. */
async function asLaw(control) {
  const kettle = await startKettle({ settings: { control }, fittings: { primary: relay() } });
  let current = null;
  return async (reading, target) => {
    if (current === null) kettle.step(1, { kettle: reading });
    if (current === null) await kettle.ok('manual/start', { target, heat: true });
    else if (target !== current) await kettle.ok('target/set', { temperature: target });
    current = target;
    return kettle.step(1, { kettle: reading }).primary;
  };
}

t.test('on the rigs of kettle-bench, by its own plant and scoring', { skip }, async (t) => {
  const load = (name) => import(pathToFileURL(join(outside, name)).href);
  const [{ RIGS, Plant }, { mash }, { BASELINES }] = await Promise.all(
    ['plant.mjs', 'mash.mjs', 'baselines.mjs'].map(load),
  );
  for (const [name, rig] of Object.entries(RIGS)) {
    const model = await mash(rig, await asLaw({ method: 'model' }));
    const ramp = model.rampMinutes / (await mash(rig, BASELINES.reference())).rampMinutes;
    const met = model.overshoot <= TARGETS.overshoot && model.rms <= TARGETS.rms && ramp <= TARGETS.ramp;
    t.ok(met, `${name}, model: ${JSON.stringify({ ...model, ramp })}`);

    const plant = new Plant(rig, { start: 65 });
    const primary = await autotune(
      rig,
      {},
      {
        advance: (on) => plant.step(on),
        get reading() {
          return plant.read();
        },
      },
    );
    const tuned = await mash(rig, await asLaw({ method: 'pid', pid: { primary } }));
    const stock = await mash(rig, await asLaw({ method: 'pid' }));
    t.ok(
      tuned.overshoot < stock.overshoot && tuned.rms < stock.rms,
      `${name}, autotuned: ${JSON.stringify({ tuned, stock })}`,
    );
  }
});
