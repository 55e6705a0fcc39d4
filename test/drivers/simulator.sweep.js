import { createHash } from 'node:crypto';
import t from 'tap';
import { NO_BREW } from '../../dist/drivers/simulator/scene.js';
import { Simulator } from '../../dist/drivers/simulator/simulator.js';
import { RIGS } from '../../dist/service/api/types.js';
import { describeRig } from '../../dist/service/core/rig/rigs.js';
import { PALE_ALE, brewingAt, startKettle } from '../helpers/kettle.js';

const SCENE = { ...NO_BREW, brewId: 'a' };
const near = (t, found, wanted, within, what) => t.ok(Math.abs(found - wanted) <= within, `${what}: ${found}`);

/** A rig with nobody at the controls. `run` holds some outputs on, and returns the readings. */
function bare(rig, scene) {
  const simulator = new Simulator({ description: describeRig(rig) });
  simulator.attend({ ...SCENE, ...scene });
  const run = (seconds, ...on) => {
    simulator.drive(Object.fromEntries([...on, 'contactor'].map((output) => [output, true])));
    for (let second = 0; second < seconds; second++) simulator.advance(1000);
    return simulator.takeReadings();
  };
  return { simulator, run };
}

t.test('the plain kettle reads as it did in version 0.1.0', async (t) => {
  const [{ simulator, run }, hash] = [bare('kettle'), createHash('sha256')];
  for (let second = 0; second < 8000; second++) {
    simulator.attend({ ...SCENE, maltIn: second > 2500 && second < 4000, chilling: second > 7000 });
    const on = [(second < 2500 || second % 5 < 2) && 'primary', second > 4000 && second < 6000 && 'secondary'];
    hash.update(JSON.stringify(run(1, ...on, second % 7 < 2 && 'sparge')));
  }
  t.equal(hash.digest('hex').slice(0, 16), '4a24d8a649207845');
});

t.test('no rig makes or loses heat on the way to the grain', async (t) => {
  for (const [rig, heater, watts] of [
    ['all-in-one', 'primary', 2400],
    ['rims', 'tube', 2000],
    ['herms', 'sparge', 3500],
  ]) {
    const { simulator, run } = bare(rig, { maltIn: true });
    const { litres, steelKg } = simulator.brewery.models[simulator.description.mash.vessel];
    const tun = rig === 'all-in-one' ? 0 : 22 * 4186 + 3 * 500;
    const [malt, all] = [5 * 1750, litres * 4186 + steelKg * 500 + tun];
    // To about the room's temperature, where next to nothing is lost to it.
    const seconds = Math.round((all * 5) / watts);
    run(seconds, heater, 'pump');
    run(1500, 'pump');
    near(t, simulator.brewery.mash, (all * 15 + malt * 20 + watts * seconds) / (all + malt), 0.1, rig);
  }
});

t.test('under a malt pipe the probe runs ahead of the grain, and far ahead with no flow', async (t) => {
  const { simulator, run } = bare('all-in-one', { maltIn: true });
  const flowing = run(900, 'primary', 'pump');
  near(t, flowing.kettle - flowing.mash, 4, 1.5, 'with flow');
  simulator.inject('flow-blocked', 'kettle');
  const blocked = run(300, 'primary', 'pump');
  t.ok(blocked.kettle - flowing.kettle > 15 && blocked.mash - flowing.mash < 2);
  simulator.attend(SCENE);
  const lifted = run(300);
  near(t, lifted.kettle, lifted.mash, 0.2, 'once the malt is out');
});

t.test('a tube adds its watts to the flow, and runs away without one', async (t) => {
  const { simulator, run } = bare('rims', { maltIn: true });
  const { outlet } = run(600, 'tube', 'pump');
  const drawn = simulator.memory().mash.bed.layers.at(-1);
  near(t, outlet - drawn, 2000 / ((5 / 60) * 4186), 0.4, 'the rise through it');
  simulator.inject('flow-blocked', 'tube');
  t.ok(run(20, 'tube', 'pump').outlet > outlet + 8);
});

t.test('a coil brings the wort most of the way to the tank, and further if that is stirred', async (t) => {
  const [still, stirred] = [[], ['waterPump']].map((more) => bare('herms').run(1800, 'sparge', 'pump', ...more));
  t.ok(still.sparge > still.outlet && still.outlet > still.mash);
  t.ok(stirred.sparge - stirred.outlet < 0.7 * (still.sparge - still.outlet));
  near(t, bare('herms').run(600, 'sparge').mash, 15, 0.3, 'with no pump the tun stays cold');
});

t.test('a boil kettle beside a tun is dry until it is given the wort, and again in the next brew', async (t) => {
  t.ok(bare('rims').run(180, 'primary').kettle > 100);
  const { simulator, run } = bare('rims');
  const { mash, kettle } = run(2000, 'tube', 'pump');
  near(t, kettle, 20, 0.1, 'empty');
  simulator.attend({ ...SCENE, inKettle: true });
  near(t, run(90).kettle, mash, 1, 'filled');
  simulator.attend({ ...SCENE, brewId: 'b' });
  t.ok(simulator.brewery.isEmpty('kettle'));
});

t.test('it is filled for a brew with no mash, and for manual mode', async (t) => {
  const schedule = { name: 'Extract', water: { preBoilLitres: 8 }, rests: [], mashOut: null, boil: { minutes: 5 } };
  const extract = await brewingAt('boil', { rig: 'herms', schedule });
  const manual = await startKettle({ rig: 'rims' });
  await manual.ok('manual/start', { target: 100, heat: true });
  manual.step(600);
  near(t, manual.state.probes.kettle, 29, 2, 'after ten minutes');
  t.same([extract.state.alarms, manual.state.alarms], [[], []]);
});

t.test('sim/step and sim/fault take the parts that the rig has', async (t) => {
  const rims = await startKettle({ rig: 'rims' });
  const step = async (probes = {}) => (await rims.ok('sim/step', { seconds: 10, probes })).state.probes;
  t.has(await step({ mash: 17, outlet: 18 }), { mash: 17, outlet: 18 });
  await rims.ok('sim/fault', { fault: 'probe-silent', probe: 'tube' });
  await rims.ok('sim/fault', { fault: 'probe-silent', probe: 'mash' });
  t.has(await step(), { mash: null, outlet: null, kettle: 20 });
  await rims.ok('sim/fault', { fault: 'output-failed', probe: 'outlet' });
  t.match(rims.simulator.status().faults, [{ outputs: ['tube'] }]);

  const plain = await startKettle();
  for (const [name, payload, error] of [
    ['sim/step', { seconds: 1, probes: { mash: 60 } }, /"mash" on this rig. Use one of kettle, sparge/],
    ['sim/fault', { fault: 'dry', probe: 'tube' }, /"tube" on this rig/],
    ['sim/fault', 'flow-blocked', /--rig/],
  ])
    t.match(await plain.send(name, payload), { code: 'invalid', error });
});

const STEPPED = {
  name: 'Stepped',
  strike: 57,
  water: { mashLitres: 10, preBoilLitres: 12 },
  grain: [{ name: 'Pale malt', grams: 5000 }],
  rests: [
    { temperature: 50, minutes: 5 },
    { temperature: 64, minutes: 5, infusion: { litres: 6, temperature: 95 } },
    { temperature: 72, minutes: 5, decoction: {} },
  ],
  mashOut: null,
  sour: { temperature: 35, minutes: 10 },
  boil: { minutes: 5 },
};

for (const rig of RIGS) {
  t.test(`the ${rig} brews to the end with no setting, through an infusion, a decoction and a sour`, async (t) => {
    const before = await startKettle({ rig, schedule: STEPPED });
    await before.ok('brew/start');
    await before.brewUntil(({ prompt }) => prompt === 'infuse');
    const { brewery } = before.simulator;
    const rest = brewery.mash;
    await before.ok('brew/confirm', 'ok');
    const held = 10 * 4186 + (brewery.rig.mash.ownTun ? 3 : 5) * 500 + 5 * 1750;
    near(t, brewery.mash, (rest * held + 95 * 6 * 4186) / (held + 6 * 4186), 0.01, 'after the infusion');
    await before.brewUntil(({ prompt }) => prompt === 'decoct');

    await before.ok('stop');
    const after = await before.powerCut();
    t.same(after.simulator.memory(), before.simulator.memory());
    await after.brewUntil(({ prompt }) => prompt === 'decoct');
    near(t, after.simulator.brewery.mash, brewery.mash, 0.01, 'nothing is poured twice after a power cut');
    await after.ok('brew/confirm', 'ok');
    near(t, after.simulator.brewery.mash, 72, 0.01, 'after the decoction');
    await after.brewUntil('sour');
    await after.brewUntil(({ prompt }) => prompt === 'pitch', { hours: 0.25 });
    t.equal(after.simulator.brewery.models.kettle.litres, 12);
    await after.brewUntil('done', { hours: 3 });
    const complaints = [...before.events, ...after.events].filter(
      ({ type, id }) => type === 'alarm' || id === 'volume',
    );
    t.same(complaints, []);
  });
}

t.test('a brew that starts at the boil finds the boil kettle filled', async (t) => {
  const kettle = await startKettle({ rig: 'rims', schedule: { ...PALE_ALE, water: { preBoilLitres: 8 } } });
  await kettle.ok('brew/start', { from: 'to-boil' });
  await kettle.brewUntil('boil', { hours: 2 });
  t.same(kettle.state.alarms, []);
});
