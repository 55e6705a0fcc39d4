// A vessel that runs dry while it is being held, by heat that is too gentle to make it run away.
import t from 'tap';
import { Checks } from './checks.js';
import { RIGS, Vessel } from './vessel.js';

/** A thermostat with 30 % of the power holds 66 °C, and obeys the checks. */
function resting(rig = RIGS.ordinary) {
  const [checks, vessel] = [new Checks({ target: 66 }), new Vessel(rig, { start: 66 })];
  const run = (seconds, done = () => false) => {
    for (let second = 1; second <= seconds; second += 1) {
      const on = !checks.cut && vessel.probe < 66 ? 0.3 : 0;
      vessel.step(on);
      checks.tick({ kettle: vessel.read(), sparge: 20 }, { kettle: on });
      if (done() || checks.alarms.length > 0) return second;
    }
    return null;
  };
  run(400);
  const untilCut = (seconds = 600) => run(seconds, () => checks.cut);
  const untilBack = (seconds = 600) => run(seconds, () => !checks.cut);
  return { checks, vessel, run, untilCut, untilBack };
}

t.test('dry metal that is held at its target raises dry-fire', async (t) => {
  for (const step of [1 / 16, 1 / 2]) {
    const { checks, vessel, run } = resting({ ...RIGS.ordinary, step });
    vessel.fault = 'dry';
    let hottest = 0;
    const seconds = run(900, () => void (hottest = Math.max(hottest, vessel.liquid)));
    t.same(checks.alarms, ['dry-fire'], `in steps of ${step} °C, after ${seconds} s`);
    t.ok(hottest < 76 && !checks.allows.contactor);
  }
});

t.test('a filled vessel keeps its heat, also after a hot pour that it loses again', async (t) => {
  for (const [name, rig] of Object.entries({ ...RIGS, lossy: { ...RIGS.fast, lossShare: 0.4 } })) {
    const { vessel, untilCut } = resting(rig);
    vessel.topUp(3, 30);
    t.equal(untilCut(1200), null, name);
  }
});

t.test('the heat comes back, with no alarm, if the vessel is filled at any point of the test', async (t) => {
  const points = {
    'in the first fall': ({ run }) => run(10),
    'before the heat raises it': ({ untilBack }) => untilBack(),
    'as the heat is cut again': ({ untilBack, untilCut }) => untilBack() && untilCut(),
    'in the second fall': ({ untilBack, untilCut, run }) => untilBack() && untilCut() && run(110),
  };
  for (const [name, reach] of Object.entries(points)) {
    const rest = resting();
    rest.vessel.fault = 'dry';
    t.ok(rest.untilCut());
    reach(rest);
    rest.vessel.fault = null;
    t.ok(rest.untilBack(250), name);
    rest.run(600);
    t.notOk(rest.checks.cut);
  }
});

t.test('a stream of cold water after a hot pour holds the heat back, and raises no alarm', async (t) => {
  const { checks, vessel, run, untilCut, untilBack } = resting(RIGS.fast);
  vessel.topUp(2, 10);
  run(40);
  vessel.topUp(-6, 100);
  t.ok(untilCut(60));
  t.ok(untilBack(120));
  run(600);
  t.equal(untilCut(), null);
  t.same(checks.alarms, []);
});

t.test('a pour that was asked for starts no test', async (t) => {
  const { checks, vessel, run, untilCut } = resting(RIGS.fast);
  checks.view.pouring = true;
  vessel.topUp(2, 10);
  run(40);
  vessel.topUp(-6, 100);
  t.equal(untilCut(), null);
});

t.test('a hot pour on a burst of heat out of a rest gets its heat back', async (t) => {
  const { checks, vessel, untilBack } = resting();
  checks.view.vessels.kettle.target = 78;
  const heated = () => (vessel.step(1), vessel.read());
  checks.feed(40, heated, { on: 1 });
  vessel.topUp(11, 40);
  for (let second = 0; second < 60 && !checks.cut; second += 1) checks.feed(1, heated, { on: 1 });
  t.ok(checks.cut);
  t.ok(untilBack(180));
  t.same(checks.alarms, []);
});

t.test('a second fall that is unlike the first is no dry metal', async (t) => {
  const { checks, vessel, run, untilCut, untilBack } = resting();
  vessel.fault = 'dry';
  t.ok(untilCut() && untilBack() && untilCut());
  run(50);
  vessel.fault = null;
  vessel.topUp(-36, 180);
  t.ok(untilBack(180));
  t.same(checks.alarms, []);
});
