import t from 'tap';
import { HEALTHY } from '../../../dist/service/core/safety/inputs.js';
import { Checks, ramp, settle } from './checks.js';
import { RIGS, Vessel } from './vessel.js';

const FULL = { on: 1 };
const SPARGE = { on: 1, vessel: 'sparge' };
const ALL_ALLOWED = { kettle: true, sparge: true, pump: true, contactor: true };
const NO_HEAT = { kettle: false, sparge: false, pump: true, contactor: false };
const SLOWEST = { rate: 0.36, lossShare: 0.3, elementLag: 70, probeLag: 40, delay: 8 };

const heated = (vessel, on) => () => (vessel.step(on), vessel.read());

function trips(t, checks, id, limit, reading, options, message) {
  const second = checks.feed(limit, reading, options);
  t.same(checks.alarms, [id], `${message ?? id}: after ${second} s`);
}

function withSparge(changes, options) {
  const checks = new Checks(options);
  Object.assign(checks.view.vessels.sparge, { inUse: true, controlled: true, target: 78 }, changes);
  return checks;
}

t.test('the heat is off within 6 minutes and no-rise follows, whenever in a ramp the fault begins', async (t) => {
  for (const [name, rig] of Object.entries({ ...RIGS, slowest: SLOWEST })) {
    for (const fault of ['frozen', 'air', 'dead']) {
      const late = [0, 15, 30, 45, 60, 120, 300, 600].filter((after) => {
        const [checks, vessel] = [new Checks({ target: 99 }), new Vessel(rig, { start: 22 })];
        checks.feed(after, heated(vessel, 1), FULL);
        vessel.fault = fault;
        checks.feed(360, heated(vessel, 1), FULL);
        if (!checks.cut) return true;
        if (fault === 'dead' && checks.alarms.length === 0) checks.feed(300, heated(vessel, 0));
        return checks.alarms.join() !== 'no-rise' || checks.allows.kettle;
      });
      t.same(late, [], `${fault} on the ${name} rig`);
    }
  }
});

t.test('no-rise at part power', async (t) => {
  trips(t, new Checks({ target: 66 }), 'no-rise', 360, 65.5, { on: 0.2 }, 'frozen a little under the target');
  trips(t, new Checks({ target: 66 }), 'no-rise', 360, 65.875, FULL, 'frozen at the target, with full power');
  trips(t, new Checks({ target: 66 }), 'no-rise', 6 * 3600, 65.5, { on: 0.05 }, 'frozen, with a trickle of heat');

  const boil = new Checks();
  boil.feed(600, 100, { on: 0.5 });
  trips(t, boil, 'no-rise', 360, settle(100, 20, 200), { on: 0.5 }, 'the probe falls out of a gentle boil');

  const rests = new Checks({ target: 76 });
  for (let cycle = 0; cycle < 4; cycle += 1) {
    rests.feed(180, 66, FULL);
    rests.feed(60, 66);
  }
  t.same(rests.alarms, ['no-rise'], 'pump rests do not hide it');
});

t.test('no-rise at a rest', async (t) => {
  const holding = () => {
    const checks = new Checks({ target: 66 });
    checks.feed(900, (second) => (second % 7 ? 65.9375 : 66), { on: 0.2 });
    return checks;
  };
  const turnUp = (checks, seconds, reading, perSecond) => {
    for (let second = 1; second <= seconds && checks.alarms.length === 0; second += 1) {
      checks.tick({ kettle: reading(second), sparge: 20 }, { kettle: Math.min(1, 0.2 + perSecond * second) });
    }
    return checks.cut;
  };
  const [dead, frozen] = [holding(), holding()];
  t.ok(turnUp(dead, 360, ramp(66, -0.25), 1 / 700), 'cooling while the power goes up');
  trips(t, dead, 'no-rise', 300, ramp(64.5, -0.25), {}, 'and just as fast without it');
  turnUp(frozen, 900, () => 65.9375, 1 / 3000);
  t.same(frozen.alarms, ['no-rise'], 'frozen while the power creeps up');

  const stepped = holding();
  stepped.view.vessels.kettle.target = 72;
  t.equal(stepped.feed(300, 65.875, FULL), null, 'a higher target starts the wait afresh');

  const coarse = new Checks({ target: 99 });
  coarse.feed(120, (second) => 60 + Math.floor(second / 10) / 2, FULL);
  const cooling = (second) => 66 - Math.floor(second / 100 + (second % 2) / 10) / 2;
  coarse.feed(360, cooling, FULL);
  t.ok(coarse.cut, 'the flickering steps down of a 9-bit probe are no top-ups');
  trips(t, coarse, 'no-rise', 300, (second) => cooling(360 + second));
});

t.test('a slow kettle behind a slow probe may linger after dough-in', async (t) => {
  for (const step of [1 / 16, 0.5]) {
    for (const drop of [1.5, 2.5, 4]) {
      const [checks, vessel] = [
        new Checks({ target: 76 }),
        new Vessel({ ...SLOWEST, probeLag: 110, step }, { start: 50 }),
      ];
      checks.feed(900, heated(vessel, 1), FULL);
      vessel.doughIn(drop, 60);
      t.equal(checks.feed(1200, heated(vessel, 1), FULL), null, `${drop} °C, read in steps of ${step} °C`);
    }
  }
  const flat = new Checks({ target: 76 });
  flat.feed(500, (second) => Math.round(2 * settle(55, 52, 60)(second)) / 2, FULL);
  t.same(flat.alarms, [], 'a 9-bit reading may stand still at the bottom');
  trips(t, flat, 'no-rise', 200, 52, FULL, 'but not for ever');
});

t.test('a hot top-up and then a cold one are not a rise that fades', async (t) => {
  const [checks, vessel] = [new Checks({ target: 76 }), new Vessel(RIGS.slow, { start: 30 })];
  checks.feed(900, heated(vessel, 1), FULL);
  vessel.topUp(4, 5);
  checks.feed(240, heated(vessel, 1), FULL);
  vessel.topUp(-0.9, 120);
  checks.feed(600, heated(vessel, 1), FULL);
  t.same(checks.alarms, []);
});

t.test('no-rise for sparge water stops only the sparge heater', async (t) => {
  for (const on of [1, 0.7, 0.4]) {
    const checks = withSparge();
    trips(t, checks, 'no-rise', 360, 50, { ...SPARGE, on });
    t.same(checks.allows, { ...ALL_ALLOWED, sparge: false });
  }
  trips(t, withSparge({ target: 89.5 }), 'no-rise', 360, 88.5, SPARGE, 'it has no boil to excuse it');
  t.equal(withSparge().feed(3600, ramp(60, -0.05), { ...SPARGE, on: 0.15 }), null, 'starved by the main heater');
  t.equal(withSparge({ controlled: false }).feed(1800, 70, SPARGE), null, 'an urn with its own thermostat');
});

t.test('a healthy kettle raises no no-rise', async (t) => {
  for (const step of [1 / 16, 0.5]) {
    const [checks, vessel] = [new Checks({ target: 76 }), new Vessel({ ...SLOWEST, step }, { start: 55 })];
    const run = (seconds) => checks.feed(seconds, heated(vessel, 1), FULL);
    run(900);
    vessel.doughIn(15);
    run(280);
    vessel.topUp(-4);
    run(1200);
    t.same(checks.alarms, [], `the slowest, with dough-in and a top-up, read in steps of ${step} °C`);
  }
  for (const hold of [1, 10, 60]) {
    t.equal(new Checks({ target: 99 }).feed(3600, ramp(40, 0.3), { on: 1, hold }), null, `read every ${hold} s`);
  }
  for (const plateau of [88.125, 93, 100]) {
    t.equal(new Checks({ target: 105 }).feed(5400, plateau, FULL), null, `boiling at ${plateau} °C`);
  }
  const high = new Checks();
  high.view.boilTemperature = 80;
  t.equal(high.feed(5400, 80, FULL), null, 'boiling at a set 80 °C');
  t.equal(new Checks({ target: 66 }).feed(5400, 66, FULL), null, 'holding the target with full power');
  t.equal(new Checks({ target: 66 }).feed(5400, 65.75, { on: 0.6 }), null, 'holding just under it');

  const tolerant = new Checks({ target: 66 });
  tolerant.view.tolerance = 1;
  t.equal(tolerant.feed(5400, 65.25, { on: 0.4 }), null, 'within a wide tolerance');
});

t.test('dry-fire comes within 30 s', async (t) => {
  for (const rate of [10.5, 12, 30, 60, 150]) {
    for (const hold of [1, 2, 5, 10]) {
      const checks = new Checks({ target: 99 });
      checks.feed(60, 20.125, FULL);
      trips(t, checks, 'dry-fire', 30, ramp(20.125, rate), { on: 1, hold }, `${rate} °C a minute, ${hold} s steps`);
      t.same(checks.allows, NO_HEAT);
    }
  }
  const checks = withSparge();
  trips(t, checks, 'dry-fire', 30, ramp(20, 20), SPARGE);
  t.same(checks.allows, { ...ALL_ALLOWED, sparge: false });
  t.throws(() => checks.safety.clear(), { code: 'wrong-state', message: /still rising fast/ });
  checks.feed(30, 28, { vessel: 'sparge' });
  checks.safety.clear();
  t.same(checks.alarms, []);
});

t.test('what is not a dry element raises no dry-fire', async (t) => {
  for (const hold of [1, 5, 20, 30, 60]) {
    t.equal(new Checks({ target: 99 }).feed(480, ramp(20, 9), { on: 1, hold }), null, `9 °C a minute, ${hold} s steps`);
  }
  for (const lag of [3, 15, 40, 60]) {
    for (const to of [30, 45, 80]) {
      const checks = new Checks({ target: 99 });
      checks.feed(60, 20, FULL);
      t.equal(checks.feed(180, settle(20, to, lag), FULL), null, `a probe of lag ${lag} s put into water at ${to} °C`);
    }
  }
  t.equal(new Checks().feed(60, ramp(18, 15)), null, 'a hand round the probe while idle');
  const checks = new Checks({ target: 99 });
  for (const reading of [20, 50, 66, 76, 99]) checks.feed(15, reading, FULL);
  t.same(checks.alarms, [], 'a test that sets one reading after another');
});

t.test('stuck-relay comes within 6 minutes and opens the contactor', async (t) => {
  for (const [name, rig] of Object.entries({ ...RIGS, slowest: SLOWEST })) {
    for (const heatFirst of [0, 300]) {
      const [checks, vessel] = [new Checks(), new Vessel(rig)];
      checks.feed(60, heated(vessel, 0));
      checks.feed(heatFirst, heated(vessel, 1), FULL);
      vessel.fault = 'welded';
      trips(t, checks, 'stuck-relay', 360, heated(vessel, 0), {}, `${name} rig, after ${heatFirst} s of heat`);
      t.same(checks.allows, NO_HEAT);
    }
  }
  for (const hold of [10, 60]) trips(t, new Checks(), 'stuck-relay', 360, ramp(20, 3), { hold }, `${hold} s steps`);
  trips(t, new Checks(), 'stuck-relay', 200, ramp(88, 3), {}, 'before a hot kettle gets to the boil');
  trips(t, new Checks(), 'stuck-relay', 360, ramp(20, 1), { vessel: 'sparge' }, 'an unused sparge heater');
  const unprobed = new Checks();
  Object.assign(unprobed.view.vessels.kettle, { probe: null, inUse: false });
  trips(t, unprobed, 'stuck-relay', 360, ramp(20, 1), { vessel: 'sparge' }, 'also while the kettle has no probe');
  const coarse = (second) => 20 + Math.floor(second / 120) / 2;
  trips(t, new Checks(), 'stuck-relay', 900, coarse, {}, 'later, for a slow kettle with a 9-bit probe');

  const slow = new Checks({ target: 66 });
  slow.feed(600, 66, { on: 0.5 });
  for (let second = 1; second <= 360; second += 1) {
    slow.tick({ kettle: ramp(66, 0.3)(second), sparge: 20 }, { kettle: Math.max(0, 0.5 - second / 500) });
  }
  t.same(slow.alarms, ['stuck-relay'], 'while the controller is still withdrawing its heat');
  t.throws(() => slow.safety.clear('stuck-relay'), { code: 'wrong-state', message: /still rising/ });
  slow.feed(120, 67.8125);
  slow.safety.clear('stuck-relay');
  t.same([slow.feed(600, 67.8125), slow.allows], [null, ALL_ALLOWED]);
});

t.test('what is not a welded relay raises no stuck-relay', async (t) => {
  for (const lag of [15, 60, 120, 300]) {
    for (const hold of [1, 15, 60]) {
      const checks = new Checks();
      checks.feed(300, 20);
      t.equal(checks.feed(1500, settle(20, 90, lag), { hold }), null, `a cold probe of lag ${lag} s, ${hold} s steps`);
    }
  }
  for (const burst of [30, 100, 400]) {
    const [checks, vessel] = [new Checks(), new Vessel({ ...RIGS.fast, elementLag: 110, probeLag: 100 })];
    checks.feed(burst, heated(vessel, 1), FULL);
    t.equal(checks.feed(1500, heated(vessel, 0)), null, `heat stored from ${burst} s of power`);
  }
  t.equal(new Checks().feed(7200, ramp(5, 0.1)), null, 'cold water in a warm room');

  const both = new Checks({ target: 99 });
  for (let second = 1; second <= 4400; second += 1) {
    both.tick({ kettle: ramp(21, 1)(second), sparge: ramp(20, 1)(second) }, { kettle: 1 });
  }
  t.same(both.alarms, [], 'the sparge probe used as a second probe in the kettle');
});

t.test('a changed offset or probe is no rise', async (t) => {
  const checks = new Checks({ target: 0 });
  for (let step = -10; step <= 10; step += 1) {
    checks.offsets.kettle = step / 2;
    checks.feed(step < 0 ? 2 : 40, 50, { on: step < 0 ? 1 : 0 });
  }
  for (const probe of ['sparge', 'kettle', 'sparge', 'kettle']) {
    checks.view.vessels.kettle.probe = probe;
    checks.feed(9, 50, FULL);
  }
  t.same(checks.raised, []);
});

t.test('a late tick hides nothing', async (t) => {
  const checks = new Checks({ target: 70 });
  for (let tick = 0; tick < 90; tick += 1) {
    checks.seconds += 3;
    checks.tick({ kettle: 50 }, { kettle: 4 });
  }
  t.same(checks.alarms, ['no-rise']);
});

t.test('over-temperature at each ceiling', async (t) => {
  const checks = new Checks();
  checks.view.unit = 'F';
  t.equal(checks.feed(9, 110), null);
  trips(t, checks, 'over-temperature', 1, 110.5);
  t.match(checks.safety.alarms[0].text, '230.9 °F, above its limit of 230 °F');
  t.same(checks.allows, NO_HEAT);
  t.throws(() => checks.safety.clear(), { code: 'wrong-state' });
  checks.feed(9, 109);
  t.same(checks.alarms, ['over-temperature'], 'it latches');
  checks.safety.clear();
  checks.check();
  t.same(checks.allows, ALL_ALLOWED);

  const sparge = withSparge({ controlled: false });
  trips(t, sparge, 'over-temperature', 1, 90.5, SPARGE);
  t.same(sparge.allows, { ...ALL_ALLOWED, sparge: false });
});

t.test('the float switch and the stop button stop heat and pump at once, and latch', async (t) => {
  for (const [input, id] of Object.entries({ lowWater: 'low-water', stopPressed: 'stop-button' })) {
    const checks = new Checks();
    checks.feed(9, 66);
    checks.view.status = { ...HEALTHY, [input]: true };
    checks.check();
    t.throws(() => checks.safety.clear(), { code: 'wrong-state', message: id });
    checks.view.status = HEALTHY;
    checks.feed(9, 66);
    t.same([checks.alarms, checks.allows], [[id], { ...NO_HEAT, pump: false }]);
    checks.safety.clear();
    checks.check();
    t.same(checks.allows, ALL_ALLOWED);
  }
});

t.test('an output that does not follow commands is not used while that lasts', async (t) => {
  const checks = new Checks();
  checks.feed(9, 66);
  const allowsWith = (outputs, reportedOn = {}) => {
    checks.view.status = { ...HEALTHY, reportedOn, faults: [{ outputs, text: `No answer from ${outputs}` }] };
    checks.check();
    return checks.allows;
  };
  t.same(allowsWith(['sparge', 'buzzer']), { ...ALL_ALLOWED, sparge: false });
  t.same(allowsWith(['pump'], { pump: true }), { ...ALL_ALLOWED, pump: false });
  t.same(allowsWith(['secondary']), { ...ALL_ALLOWED, kettle: false });
  t.same(allowsWith(['primary'], { primary: true }), NO_HEAT, 'one that stays on opens the contactor');
  checks.feed(9, 66);
  t.match(checks.raised, { length: 4, 3: { id: 'output-fault', text: /^No answer from primary\. / } });
  t.throws(() => checks.safety.clear(), { code: 'wrong-state' });
  checks.view.status = { ...HEALTHY, faults: [{ outputs: ['pump'], text: 'It is offline.' }] };
  checks.check();
  t.match(checks.safety.alarms, { length: 1, 0: { text: /^It is offline\. Not used.*pump/ } });
  checks.view.status = HEALTHY;
  checks.check();
  t.same([checks.alarms, checks.allows], [[], ALL_ALLOWED]);
});

t.test('forgotten manual heat goes off', async (t) => {
  const checks = new Checks();
  checks.view.ending = 'manual';
  t.equal(checks.feed(180 * 60 - 1, 66), null);
  trips(t, checks, 'heat-timeout', 1, 66);
  t.same(checks.allows, { ...NO_HEAT, pump: false, contactor: true });
});

t.test('a sparge heater that nothing watches has a limit on its time on, which a restart keeps', async (t) => {
  const blind = (memory) => withSparge({ controlled: false, probe: null }, { memory });
  const before = blind();
  t.equal(before.feed(7200, null, { ...SPARGE, on: 0.5 }), null);
  t.equal(before.safety.storedRevision, 60, 'stored as the brew begins, and once a minute of heat');
  const after = blind(before.safety.memory());
  t.equal(after.feed(3600, null, SPARGE), 1802);
  t.same([after.alarms, after.allows], [['heat-timeout'], { ...ALL_ALLOWED, sparge: false }]);
  after.safety.clear();
  t.equal(after.feed(5000, null, SPARGE), null, 'clearing starts it afresh');
  after.view.session = 'second';
  t.equal(after.feed(5000, null, SPARGE), null, 'and so does the next brew');

  trips(t, withSparge({ controlled: false }), 'heat-timeout', 97 * 60, 50, SPARGE, 'a frozen probe watches nothing');
  t.equal(withSparge({ controlled: false }).feed(3 * 3600, ramp(20, 0.3), SPARGE), null, 'a live one does');
});

t.test('latched alarms survive a restart, and clearing gives a fresh start', async (t) => {
  const before = withSparge();
  before.view.vessels.kettle.target = 70;
  before.feed(360, 50, FULL);
  before.feed(9, null, { vessel: 'sparge' });
  t.same(before.alarms, ['no-rise', 'probe-lost']);

  const after = new Checks({ target: 70, memory: JSON.parse(JSON.stringify(before.safety.memory())) });
  after.feed(60, 50);
  t.same([after.alarms, after.raised, after.allows.kettle], [['no-rise'], [], false]);
  after.safety.clear('dry-fire');
  t.same(after.alarms, ['no-rise']);
  after.safety.clear();
  t.ok(after.feed(360, 50, FULL) > 300);

  before.safety.clear();
  t.same(before.alarms, ['probe-lost'], 'a lost sparge probe does not stand in the way');
});

t.test('a stored record that is partly unreadable keeps the alarms that it can', async (t) => {
  const kept = ['stuck-relay', 'over-temperature', 'low-water'].map((id) => ({ id, text: id, vessel: 'kettle' }));
  const checks = new Checks({ memory: { alarms: [{ id: 'unheard-of' }, ...kept], blindMs: 'x' } });
  t.same(checks.safety.alarms, kept);
  checks.safety.clear();
  t.same(checks.alarms, []);
  t.same(new Checks({ memory: 'nonsense' }).alarms, []);
});
