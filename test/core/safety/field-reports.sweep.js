// Each test is a way in which a batch was lost on another controller.
import { appendFileSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Store } from '../../../dist/service/store/store.js';
import { PALE_ALE, brewingAt, startKettle } from '../../helpers/kettle.js';
import { scratchFolder } from '../../helpers/process.js';
import { timeFault } from './faults.js';
import { RIGS } from './vessel.js';

const SHORT = {
  ...PALE_ALE,
  rests: [{ temperature: 66, minutes: 10 }],
  mashOut: null,
  boil: { minutes: 15, additions: [{ name: 'Cascade', grams: 30, minutes: 10 }] },
};
const BOIL_ONLY = { ...SHORT, strike: undefined, rests: [] };
const timerRuns = (stage) => (kettle) => kettle.stage === stage && kettle.state.timer.state === 'running';

t.test('boil power does not stay on in a hop stand', async (t) => {
  const kettle = await brewingAt('hop-stand', { schedule: BOIL_ONLY });
  t.equal(kettle.step(300, { kettle: 79 }).primary, 0);
  t.ok(kettle.step(60, { kettle: 77 }).primary > 0, 'heat comes back only under the keep temperature');
});

t.test('a frozen sparge reading does not boil the sparge water', async (t) => {
  const { alarms, heatAfter, brewery } = await timeFault({ rig: RIGS.heavy, fault: 'frozen', moment: 'gaps' });
  t.match({ alarms, heatAfter }, { alarms: [{ id: 'no-rise', vessel: 'sparge' }], heatAfter: 0 });
  t.ok(brewery.spargeVessel.liquid < 60);
  t.equal(brewery.kettle.state.timer.state, 'running', 'the mash carries on');
});

t.test('a power cut does not forget the delayed start', async (t) => {
  const before = await startKettle({ schedule: SHORT });
  await before.ok('brew/start', { delayMinutes: 90 });
  const after = await before.powerCut();
  await after.ok('brew/confirm', { prompt: 'resume' });
  await after.brewUntil('delay');
  t.equal(after.step(89 * 60).primary, 0);
  t.ok(after.step(120).primary > 0);
});

t.test('an autotune that gets no usable swings times out, and keeps the old gains', async (t) => {
  const kettle = await startKettle();
  const gains = structuredClone(kettle.engine.settings().control.pid);
  kettle.step(1, { kettle: 75 });
  await kettle.ok('autotune/start', { target: 65 });
  for (let hour = 0; hour < 12 && kettle.stage === 'autotune'; hour += 1) kettle.step(3600, { kettle: 75 });
  t.match(
    kettle.events.findLast(({ type }) => type === 'autotune'),
    { result: 'failed' },
  );
  t.same(kettle.engine.settings().control.pid, gains);
});

t.test("a hop stand's temperatures are converted from and to °F", async (t) => {
  const hopStands = [{ start: '176F', keep: '167F', additions: [{ name: 'Citra', minutes: 20 }] }];
  const settings = { display: { unit: 'F' } };
  const kettle = await brewingAt(timerRuns('hop-stand'), { schedule: { ...BOIL_ONLY, hopStands }, settings });
  t.match(kettle.state, { target: 75, summary: '167 °F' });
  t.match(
    kettle.events.findLast(({ type }) => type === 'reached'),
    { temperature: 80, text: '176 °F' },
  );
});

t.test('the mash is not heated with the pump off, when the probe needs the flow', async (t) => {
  const kettle = await brewingAt('rest', { settings: { pump: { requiredForHeat: true } } });
  await kettle.ok('pump/set', { on: false });
  t.equal(kettle.step(900, { kettle: 60 }).primary, 0);
  await kettle.ok('pump/set', { on: true });
  t.ok(kettle.step(10, { kettle: 60 }).primary > 0);
});

t.test('heat stored in a thick base does not overshoot the target', async (t) => {
  const kettle = await startKettle({ kettle: { litres: 14, elementLag: 70, probeLag: 40 } });
  await kettle.ok('manual/start', { target: 66, heat: true });
  let hottest = 0;
  await kettle.brewUntil(() => {
    hottest = Math.max(hottest, kettle.simulator.vessels.kettle.liquid);
    return kettle.seconds >= 3600;
  });
  t.ok(Math.abs(hottest - 66) < 0.3, `${hottest.toFixed(2)} °C`);
});

t.test('a reminder stays until it is acknowledged, also across a restart', async (t) => {
  const before = await brewingAt('boil', { schedule: BOIL_ONLY });
  before.step(9 * 60);
  const after = await before.powerCut();
  t.match(after.state.additions[0], { name: 'Cascade', status: 'due' });
  await after.ok('brew/confirm', { prompt: 'resume' });
  await after.ok('addition/ack');
  t.match((await after.powerCut()).state.additions[0], { status: 'added' });
});

t.test('zero bytes left by a pulled plug lose neither the brew nor its chart', async (t) => {
  const { logbookFeature } = await import('../../../dist/service/features/logbook/feature.js');
  const folder = scratchFolder();
  const open = async (schedule) =>
    startKettle({ schedule, store: await Store.open(folder, () => {}), features: [logbookFeature] });
  const before = await open(SHORT);
  await before.ok('brew/start');
  await before.brewUntil(timerRuns('rest'));
  await before.store.flush();
  await before.ok('sim/step', { seconds: 60 });
  await before.close();
  await before.store.close();

  const session = join(folder, 'session.json');
  writeFileSync(session, Buffer.alloc(statSync(session).size));
  const [log] = readdirSync(join(folder, 'logs')).map((name) => join(folder, 'logs', name));
  appendFileSync(log, Buffer.alloc(512));

  const after = await open();
  t.match(after.state, { stage: 'rest', prompt: { id: 'resume' } });
  await after.ok('brew/confirm', { prompt: 'resume' });
  await after.brewUntil('to-boil');
  t.match(JSON.stringify(await after.ok('log/export', { format: 'svg' })), '<svg');
  await after.close();
  await after.store.close();
  t.match(readFileSync(log, 'utf8'), 'to-boil', 'the log goes on after the torn record');
});

t.test('the SD card is written little in a brew, and not at all while idle', async (t) => {
  const kettle = await brewingAt('done');
  const { saves } = kettle.store;
  t.ok(saves.length < 300 * (kettle.seconds / 3600), `${saves.length} saves in ${kettle.seconds} s`);
  saves.length = 0;
  kettle.step(3600);
  t.same(saves, []);
});
