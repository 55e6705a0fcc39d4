import t from 'tap';
import { describeRig } from '../../../dist/service/core/rig/rigs.js';
import { configOf } from '../../drivers/pretend.js';
import { PALE_ALE, startKettle } from '../../helpers/kettle.js';

function calibratedKettle(points, options) {
  const { probes } = configOf(`probes: { kettle: { ds18b20: 28-00000000000a, calibration: { ${points} } } }`);
  return startKettle({ description: { ...describeRig(), probes }, ...options });
}
const READS_LOW = 'low: { reads: -0.5 °C, actual: 32F }, high: { reads: 97, actual: 100 }';

function shown(kettle, reading) {
  kettle.step(10, { kettle: reading });
  return kettle.state.temperature;
}

t.test('readings follow the line through both points, with the offset on top', async (t) => {
  const kettle = await calibratedKettle(READS_LOW);
  t.same([shown(kettle, -0.5), shown(kettle, 48.25), shown(kettle, 97)], [0, 50, 100]);
  await kettle.ok('settings/set', { probes: { offsets: { kettle: -1 } } });
  t.equal(shown(kettle, 97), 99);
});

t.test('beyond its points, a calibration moves no reading by more than 5 °C', async (t) => {
  const kettle = await calibratedKettle('low: { reads: 0, actual: 0 }, high: { reads: 43.5, actual: 40 }');
  t.equal(shown(kettle, 100), 95);
});

t.test("a probe's error values are still known for what they are, and a calibrated 0 is no error", async (t) => {
  for (const error of [85, 0]) {
    const kettle = await calibratedKettle(READS_LOW);
    shown(kettle, 60);
    t.match([shown(kettle, error), kettle.state.alarms], [null, [{ id: 'probe-lost' }]], `${error} °C`);
  }
});

t.test('a brew goes by the calibrated temperature', async (t) => {
  const kettle = await calibratedKettle(READS_LOW, { schedule: PALE_ALE });
  shown(kettle, 69.3);
  await kettle.ok('brew/start');
  await t.resolves(kettle.brewUntil(() => kettle.prompt === 'add-malt', { probes: { kettle: 69.3 }, hours: 0.1 }));
});
