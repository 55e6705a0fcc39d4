// A larger share of bench/core/control.js, and the same targets on a bench that was written apart from this project's.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { KINDS } from '../../../bench/core/control/breweries.js';
import { grainFigures, missedTargets } from '../../../bench/core/control/grain.js';
import { TARGETS, autotune } from '../../../bench/core/control/mash.js';
import { CONDITIONS, NAMED_RIGS, randomRig } from '../../../bench/core/control/rigs.js';
import { relay, startKettle } from '../../helpers/kettle.js';
import { meets } from './meets.js';

t.setTimeout(1_800_000);

t.test('the model meets its targets on kettles that it is told nothing about', async (t) => {
  for (const [name, rig] of Object.entries(NAMED_RIGS)) await meets(t, name, rig, CONDITIONS.plain);
  for (const seed of [2, 9, 14, 50]) await meets(t, `rig ${seed}`, randomRig(seed), { ...CONDITIONS.plain, seed });
});

t.test('and in harder conditions', async (t) => {
  const rig = NAMED_RIGS['thick base, 20 L, 3.5 kW'];
  for (const [name, conditions] of Object.entries(CONDITIONS)) await meets(t, name, rig, conditions);
});

t.test('the grain meets its targets in breweries of each kind', async (t) => {
  for (const kind of KINDS) {
    for (const seed of [2001, 2002]) {
      const figures = await grainFigures('model', kind, seed);
      t.same(missedTargets(kind, [figures]), [], `${kind} ${seed}: ${JSON.stringify(figures)}`);
    }
  }
});

const outside = join(process.env.KETTLED_SHARED ?? '', 'kettle-bench');
const skip = !(process.env.KETTLED_SHARED && existsSync(outside)) && 'KETTLED_SHARED names no folder with kettle-bench';

const load = (name) => import(pathToFileURL(join(outside, name)).href);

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

t.test('in the breweries of kettle-bench, by its own brew day and scoring', { skip }, async (t) => {
  const { KINDS: theirs, brewDay } = await load('brew-day.mjs');
  for (const kind of KINDS) {
    for (const seed of [101, 102]) {
      const plant = theirs[kind.toLowerCase()](seed);
      const figures = await brewDay(plant, (await startKettle({ rig: plant.rig })).ok);
      t.same(missedTargets(kind, [figures]), [], `${kind} ${seed}: ${JSON.stringify(figures)}`);
    }
  }
});
