import t from 'tap';
import { Checks, ramp } from './checks.js';

/** What the kettle shows after each of these raw readings. */
function shown(readings, checks = new Checks()) {
  return readings.map((kettle) => {
    checks.tick({ kettle, sparge: 20 });
    return checks.readings.kettle;
  });
}
const held = (value, seconds) => Array(seconds).fill(value);

t.test('a probe that stops giving good readings loses its heat within 7 s', async (t) => {
  for (const bad of [null, undefined, NaN, Infinity, '66', -127, 127.9375, 85, 0]) {
    const checks = new Checks({ target: 70 });
    checks.feed(10, 66);
    t.equal(
      checks.feed(7, () => bad),
      6,
      `${bad}`,
    );
    t.match(checks.safety.alarms, [{ id: 'probe-lost', vessel: 'kettle', text: /"kettle".*heat is stopped.*cable/ }]);
    t.equal(checks.feed(600, () => bad) ?? checks.readings.kettle, null, 'it never becomes good by lasting');
    t.same(checks.allows, { kettle: false, sparge: true, pump: true, contactor: true });
  }
});

t.test('an isolated glitch changes nothing', async (t) => {
  for (const glitch of [85, 0, -127, 127.9, 71, 120, 30, null]) {
    const checks = new Checks();
    t.same(shown([66, 66, glitch, 66, glitch, glitch, glitch, 66], checks), held(66, 8), `${glitch}`);
    t.same(checks.raised, []);
  }
});

t.test('readings that leap about are silence', async (t) => {
  t.equal(shown([66, 20, 99, 41, 110, 12, 50]).at(-1), null);
  t.equal(shown([66, 70, 100, 104, 30, 34, 60]).at(-1), null);
});

t.test('a jump that holds is believed before the probe counts as lost', async (t) => {
  t.same(shown([20, 66, 66, 66, 66]), [20, 20, 20, 20, 66]);
  t.same(shown([20, null, null, 66, null, null, 66]), [...held(20, 6), 66], 'from a probe read every 3 s');
  t.equal(shown([20, 66, ...held(null, 60), 66]).at(-1), null, 'but not two glitches a minute apart');
});

t.test('85 and 0 are refused unless a ramp led to them', async (t) => {
  t.equal(shown(held(85, 9)).at(-1), null, 'as the first reading');
  t.equal(shown(held(0, 9)).at(-1), null);
  t.equal(shown([...held(83, 9), ...held(85, 9)]).at(-1), null, 'from 83');
  t.equal(shown([20, ...held(83, 9), ...held(85, 9)]).at(-1), null, 'from 83 after a jump');
  t.equal(shown([83.875, 83.9375, 84, ...held(85, 9)]).at(-1), null, 'from 84 on a fine ramp');
  t.equal(shown([84.9375, ...held(null, 9), ...held(85, 9)]).at(-1), null, 'after silence');
  t.equal(shown([79, 81, ...held(83, 200), ...held(85, 9)]).at(-1), null, 'long after a stepped ramp');
  t.equal(shown([0.25, 0.0625, ...held(0, 60)]).at(-1), 0, 'iced water');
});

t.test('a real ramp through 85 °C passes, however coarse', async (t) => {
  for (const [step, seconds] of [
    [1 / 16, 12],
    [0.5, 100],
    [1, 200],
    [2, 30],
    [5, 60],
  ]) {
    for (const way of [1, -1]) {
      const checks = new Checks();
      checks.view.vessels.kettle.target = 0;
      const seen = [-3, -2, -1, 0, 1].map((index) => {
        checks.feed(seconds, 85 + way * index * step, { on: 1 });
        return checks.readings.kettle;
      });
      t.same([seen[3], checks.raised], [85, []], `steps of ${way * step} °C every ${seconds} s`);
    }
  }
});

t.test('the raw value is judged, and the offset added afterwards', async (t) => {
  const checks = new Checks();
  checks.offsets.kettle = 2;
  t.same(shown([83, 85, 83], checks), [85, 85, 85]);
  checks.offsets.kettle = -5;
  t.same(shown([83], checks), [78]);
});

t.test('at start there is no heat without a reading, and no alarm until the probe has had its time', async (t) => {
  const checks = new Checks();
  checks.check();
  t.same([checks.alarms, checks.allows.kettle], [[], false]);
  t.equal(checks.feed(5, null), null);
  t.equal(checks.allows.kettle, false);
  t.equal(checks.feed(1, null), 1);
});

t.test('probe-lost clears itself after steady readings, but not for a loose plug', async (t) => {
  const checks = new Checks();
  checks.feed(9, null);
  t.throws(() => checks.safety.clear(), { code: 'wrong-state', message: /probe-lost.*cable/ });
  checks.feed(100, (second) => (second % 8 < 2 ? 66 : null));
  t.same([checks.alarms, checks.raised.length, checks.allows.kettle], [['probe-lost'], 1, false]);
  checks.feed(5, 66);
  t.same([checks.alarms, checks.allows.kettle], [[], true]);

  checks.feed(9, null);
  checks.feed(1, 66);
  checks.safety.clear();
  t.same(checks.alarms, [], 'a brewer need not wait for that');
});

t.test('the sparge probe is missed only while it controls the sparge heater', async (t) => {
  const checks = new Checks();
  t.equal(checks.feed(30, null, { vessel: 'sparge' }), null);
  checks.view.vessels.sparge.inUse = true;
  t.equal(checks.feed(30, null, { vessel: 'sparge' }), null);
  checks.view.vessels.sparge.controlled = true;
  checks.check();
  t.match(checks.safety.alarms, [{ id: 'probe-lost', vessel: 'sparge' }]);
  t.match(checks.allows, { kettle: true, sparge: false, contactor: true });
  checks.view.vessels.sparge.inUse = false;
  checks.check();
  t.same(checks.alarms, []);
});

t.test('no other probe stands in for one that is missing', async (t) => {
  const checks = new Checks();
  checks.feed(9, ramp(20, 1));
  delete checks.offsets.kettle;
  t.equal(checks.feed(1, 20), 1, 'its name was taken away');
  t.equal(checks.allows.kettle, false);

  const bare = new Checks();
  Object.assign(bare.view.vessels.kettle, { probe: null, inUse: false });
  t.equal(bare.feed(30, 20), null, 'a kettle with no probe yet is quiet while idle');
  bare.view.vessels.kettle.inUse = true;
  bare.check();
  t.match(bare.safety.alarms, [{ id: 'probe-lost', text: /has no probe/ }]);
  t.equal(bare.allows.kettle, false);
});
