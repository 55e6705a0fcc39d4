// Mashes in which the grain is not at the probe's temperature, and what a brew day does to them.
import t from 'tap';
import { absorb, capacityOf } from '../../../bench/core/control/network.js';
import { PALE_ALE, startKettle } from '../../helpers/kettle.js';
import { MashTun } from './mash-tun.js';

t.setTimeout(300_000);

const under = (t, value, limit, what) => t.ok(value < limit, `${what}: ${value} is under ${limit}`);
const near = (t, value, wanted, within, what) =>
  t.ok(Math.abs(value - wanted) <= within, `${what}: ${value} is within ${within} of ${wanted}`);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

const PIPE = { watts: 2400, litresBelow: 5, flow: 3.5 };
const BAG = { watts: 2500, stirEvery: 500 };
const HERMS = { watts: 3500, tankLitres: 25, flow: 5 };
const PATHS = { 'malt pipe, grain probe': PIPE, RIMS: { watts: 2000, flows: [5] }, HERMS };

t.test('under a malt pipe, one probe is enough to wait for the grain, also after a power cut', async (t) => {
  const tun = new MashTun('malt pipe', PIPE).mashIn();
  for (const target of [62, 70]) {
    tun.reach(target);
    t.ok(tun.heating.soaking && tun.brewery.grain < target - 2, 'the probe gets there first');
    let lowest = target;
    for (let waited = 0; tun.heating.soaking && waited < 900; waited++) {
      tun.tick(target);
      lowest = Math.min(lowest, tun.reading);
    }
    t.notOk(tun.heating.soaking);
    under(t, target - lowest, 0.6, 'the reading does not hang under the target');
    const began = tun.brewery.grain;
    tun.run(900, target);
    under(t, tun.brewery.grain - began, 0.7, 'catch-up');
    tun.restart(JSON.parse(JSON.stringify(tun.heating.memory())));
    t.equal(tun.heating.memory().mash, 'pipe');
    tun.run(60, target);
  }
});

t.test('the heat under a bag is counted, at full power or less', async (t) => {
  for (const mostPower of [1, 0.6]) {
    const tun = new MashTun('bag', BAG).mashIn();
    tun.situation = { mostPower };
    under(t, tun.step(63), 0.8, 'overshoot');
    t.match(tun.heating, { soaking: false, warning: null });
    t.equal(tun.heating.memory().mash, 'bag');
  }
});

t.test('a bag that nobody stirs still gets to its target', async (t) => {
  const tun = new MashTun('bag', { ...BAG, stirEvery: 1e9 }).mashIn();
  under(t, tun.reach(62), 2400, 'seconds');
  tun.run(600, 62);
  under(t, tun.overshoot, 1, 'overshoot');
});

t.test('a dead element under a bag gets full power, for safety to find', async (t) => {
  const tun = new MashTun('bag', BAG).mashIn();
  tun.step(60);
  tun.brewery.design.watts = 0;
  t.ok(mean(tun.run(360, 63).slice(120)) > 0.9);
});

t.test('a mash that is stirred from now on is no longer taken for a bag or a malt pipe', async (t) => {
  for (const mash of ['bag', 'pipe']) {
    const tun = new MashTun('bag', { ...BAG, stirSeconds: Infinity }).mashIn();
    tun.restart({ ...tun.heating.memory(), mash });
    tun.run(400, 52);
    under(t, tun.step(62), 0.5, `overshoot of a supposed ${mash}`);
    t.equal(tun.heating.memory().mash, undefined);
  }
});

t.test('water poured into a mixed mash does not pass for a second store of heat', async (t) => {
  for (const temperature of [15, 95]) {
    const tun = new MashTun('urn').mashIn();
    tun.run(200, 64);
    for (let poured = 0; poured < 40; poured++) {
      absorb(tun.brewery.heated, capacityOf({ litres: 0.06 }), temperature);
      tun.tick(64);
    }
    under(t, tun.step(64), 0.3, `overshoot after water at ${temperature} °C`);
    t.same([tun.heating.memory().mash, tun.heating.soaking], [undefined, false]);
  }
});

t.test('an infusion that doubles a mixed mash does not make it a bag', async (t) => {
  const tun = new MashTun('urn').mashIn();
  tun.situation = { pouring: true };
  for (let poured = 0; poured < 90; poured++) {
    absorb(tun.brewery.heated, capacityOf({ litres: 0.28 }), 72);
    tun.tick(52);
  }
  tun.situation = {};
  tun.run(900, 62);
  for (const target of [68, 74]) {
    under(t, tun.step(target), 0.6, 'overshoot');
    t.equal(tun.heating.memory().mash, undefined);
  }
});

for (const [kind, design] of Object.entries(PATHS)) {
  t.test(`${kind}: the grain is held through pump rests, and the wort takes over from a lost probe`, async (t) => {
    const tun = new MashTun(kind, design).mashIn();
    const promised = tun.heating.secondsToHeat(tun.reading, 63, 1);
    near(t, promised / tun.reach(63), 1, 0.3, 'time promised against time taken');
    tun.run(400, 63);
    tun.situation = { allowed: false, flowing: false, pump: { resting: true } };
    tun.run(120, 63);
    tun.situation = {};
    const before = mean(tun.run(900, 63).slice(-60));
    under(t, tun.overshoot, 0.5, 'overshoot');
    near(t, tun.reading, 63, 0.2, 'grain probe');

    tun.faults = { mash: null };
    near(t, mean(tun.run(10, 63)), before, 0.15, 'duty just after');
    tun.run(900, 63);
    near(t, tun.reading, 63, 0.15, 'wort');
    under(t, tun.scald, 3.2, 'scald');
  });

  t.test(`${kind}: the wort keeps to maxDifference, under PID too, and with the grain probe in the air`, async (t) => {
    for (const method of ['model', 'pid']) {
      const tun = new MashTun(kind, design, { method, maxDifference: 2 }).mashIn();
      tun.faults = { mash: 25 };
      tun.run(1500, 58);
      t.ok(tun.heating.limited);
      near(t, tun.scald, 2, method === 'pid' ? 1.5 : 0.35, `${method}: hottest wort over the target`);
    }
  });
}

t.test('a RIMS does not scald when its flow falls to a third, at any point of a ramp', async (t) => {
  for (const seconds of [300, 400, 500]) {
    const tun = new MashTun('RIMS', { watts: 2400, flows: [8] }).mashIn();
    tun.run(seconds, 63);
    tun.brewery.design.flows = [2.6];
    tun.run(300, 63);
    under(t, tun.scald, 3.3, `scald after ${seconds} s`);
  }
});

t.test('the heat that malt takes up does not make a HERMS overshoot its first rest', async (t) => {
  const kettle = await startKettle({ rig: 'herms', schedule: PALE_ALE });
  await kettle.ok('brew/start');
  while (kettle.stage !== 'rest') {
    if (kettle.prompt) await kettle.ok('brew/confirm', { prompt: kettle.prompt });
    kettle.step(30);
  }
  kettle.step(900);
  let hottest = 0;
  for (let minute = 0; minute < 30; minute++) {
    kettle.step(60);
    hottest = Math.max(hottest, kettle.state.temperature);
  }
  near(t, hottest, 66.25, 0.3, 'once the hot strike has passed');
});

t.test('a HERMS does without its outlet probe or its grain probe', async (t) => {
  for (const probe of ['outlet', 'mash']) {
    const tun = new MashTun('HERMS', { ...HERMS, without: [probe] }).mashIn();
    under(t, tun.step(63), 0.4, `overshoot without ${probe}`);
    near(t, tun.reading, 63, 0.25, 'reading');
  }
});

t.test("a blocked coil is no reason to heat a HERMS's tank further", async (t) => {
  const tun = new MashTun('HERMS', HERMS).mashIn();
  tun.brewery.flowShare = 0;
  tun.run(1800, 52);
  under(t, tun.own, 52 + 4, 'tank');
});

t.test('plain water is held in manual mode on a rig with a grain probe', async (t) => {
  const tun = new MashTun('malt pipe, grain probe', PIPE);
  tun.malt = 'in';
  under(t, tun.step(60), 0.4, 'overshoot');
  near(t, tun.brewery.grain, 60, 0.15, 'water');
});

t.test('strike water is kept warm on little more than holding power, which cold malt does not raise', async (t) => {
  for (const [kind, design] of [['urn', {}], ['bag', BAG], ...Object.entries(PATHS)]) {
    for (const method of ['model', 'pid']) {
      const tun = new MashTun(kind, design, { method, strike: 70 });
      // As the brew does, it takes a few readings to have arrived.
      tun.reach(70);
      tun.run(10, 70);
      tun.malt = 'going-in';
      let [lowest, duty] = [70, 0];
      for (let second = 0; second < 1800; second++) {
        duty += (tun.tick(70, { gently: true }) - duty) / 200;
        lowest = Math.min(lowest, tun.brewery.grain);
      }
      under(t, 70 - lowest, 0.5, `${kind}, ${method}: sag`);
      tun.brewery.addMalt();
      under(t, Math.max(...tun.run(60, 70, { gently: true })), 1.4 * duty + 0.1, 'duty');
    }
  }
});

t.test('what was learnt of another kind of rig is not used', async (t) => {
  const [herms, urn] = [new MashTun('HERMS', HERMS).mashIn(), new MashTun('urn').mashIn()];
  const memories = [herms.heating.memory(), urn.heating.memory()];
  t.notOk(memories.includes(null));
  urn.restart(memories[0]);
  herms.restart(memories[1]);
  t.same([urn.heating.memory(), herms.heating.memory()], [null, null]);
});
