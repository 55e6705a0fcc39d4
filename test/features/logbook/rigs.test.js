// Logs of rigs that the logbook has never heard of, and logs that version 0.1.0 made. test/fixtures/exports-v1 holds
// its backup of one manual run, and its own exports of that run. Never edit them.
import { cpSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { restore } from '../../../dist/service/features/backup/replace.js';
import { logbookFeature } from '../../../dist/service/features/logbook/feature.js';
import { scratchFolder } from '../../helpers/process.js';
import { csvRows, logFile, start, svgTexts } from './support.js';

const fixture = (name) => fileURLToPath(new URL(`../../fixtures/${name}`, import.meta.url));
const linesOf = (dir, id) => readFileSync(logFile(dir, id), 'utf8').trim().split('\n').map(JSON.parse);

/** The logbook, shown a rig with more to it. `on` is the share of each second. */
const logbookWith =
  ({ watts, heaters, on, probes }) =>
  (engine) => {
    const events = {
      on: (name, listener) =>
        engine.events.on(name, (value) => {
          if (name === 'state') return listener(service.state());
          listener(name === 'tick' ? { ...value, ...on } : value);
        }),
    };
    const service = new Proxy(engine, {
      get: (_, key) => overrides[key] ?? (typeof engine[key] === 'function' ? engine[key].bind(engine) : engine[key]),
    });
    const overrides = {
      events,
      state: () => ((state) => ({ ...state, probes: { ...state.probes, ...probes } }))(engine.state()),
      info: () =>
        ((info) => ({
          ...info,
          outputs: [...info.outputs, ...Object.keys(on)],
          heaters: [...Object.keys(info.watts), ...heaters],
          watts: { ...info.watts, ...watts },
        }))(engine.info()),
    };
    return logbookFeature(service);
  };

const CEREAL_COOKER = {
  heaters: ['cooker'],
  watts: { cooker: 3600 },
  on: { cooker: 0.5, waterPump: 1, chiller: 0 },
  probes: { grits: 88, mash: 64, outlet: 67 },
};

t.test("a made-up vessel's heater and probe are logged, exported, charted and counted", async (t) => {
  const kettle = await start({ features: [logbookWith(CEREAL_COOKER)] });
  await kettle.ok('manual/start', { target: 60, heat: false });
  kettle.step(600);
  await kettle.ok('stop');
  const { summary, samples } = await kettle.json();
  t.equal(summary.kwh, 0.3);
  t.has(samples[5], { probes: CEREAL_COOKER.probes, outputs: { cooker: 50, waterPump: 100, chiller: 0, primary: 0 } });
  const row = csvRows(await kettle.exported('csv')).find(({ minutes }) => minutes === '5');
  t.has(row, { probe_grits_C: '88', cooker_percent: '50', waterPump_percent: '100', chiller_percent: '0' });
  const words = svgTexts(await kettle.exported('svg'));
  t.same(
    ['grits', 'mash', 'outlet', 'cooker', 'waterPump', 'chiller'].filter((name) => !words.includes(name)),
    ['chiller'],
    'all but the output that was never on',
  );
  await kettle.stop();
  const lines = linesOf(kettle.dir, 1);
  t.has([lines[0], lines.find((line) => line.t === 300)], [{ version: 2 }, { on: { cooker: 5, waterPump: 10 } }]);
});

t.test("a RIMS and a HERMS show the grain, the wort, and the energy of the mash's heater", async (t) => {
  for (const [rig, heater] of Object.entries({ rims: 'tube', herms: 'sparge' })) {
    const kettle = await start({ rig });
    await kettle.ok('manual/start', { target: 66, heat: true, pump: true });
    const on = kettle.step(120, { mash: 40, outlet: 42, sparge: 44, kettle: 20 });
    await kettle.ok('stop');
    const kwh = (on[heater] * kettle.engine.info().watts[heater]) / 3.6e6;
    t.ok(kwh > 0.02 && Math.abs((await kettle.ok('log/summary')).kwh - kwh) < 0.011, `${kwh} kWh on a ${rig}`);
    const row = csvRows(await kettle.exported('csv')).find(({ minutes }) => minutes === '1');
    t.has([row.probe_mash_C, row.probe_outlet_C, row[`${heater}_percent`] > 0], ['40', '42', true]);
    const words = svgTexts(await kettle.exported('svg'));
    t.ok(['mash', 'outlet', heater].every((name) => words.includes(name)));
    await kettle.stop();
  }
});

t.test('a heater of unknown watts makes the energy unknown once it is used, and a pump does not', async (t) => {
  for (const [share, kwh] of [
    [0, 0],
    [1, null],
  ]) {
    const rig = { heaters: ['cooker'], on: { cooker: share, waterPump: 1 } };
    const kettle = await start({ features: [logbookWith(rig)] });
    await kettle.ok('manual/start', { target: 60, heat: false });
    kettle.step(20);
    t.equal((await kettle.ok('log/summary')).kwh, kwh);
    await kettle.stop();
  }
});

t.test('a log in a backup from version 0.1.0 is exported as that version exported it', async (t) => {
  const dir = scratchFolder();
  await restore(dir, fixture('exports-v1/backup.tar.gz'));
  const kettle = await start({ dir });
  t.equal(await kettle.exported('csv'), readFileSync(fixture('exports-v1/log.csv'), 'utf8'));
  const json = await kettle.json();
  t.has(json.samples[6].outputs, { primary: 100, secondary: 100, pump: 100 });
  for (const sample of json.samples) delete sample.outputs;
  t.strictSame(json, JSON.parse(readFileSync(fixture('exports-v1/log.json'), 'utf8')));
  await kettle.ok('log/note', 'Tasted fine');
  await kettle.stop();
  t.has(linesOf(dir, 1).at(-1), { type: 'listing', version: 1 }, 'a note leaves it in its own format');
});

t.test('a brew cut off under version 0.1.0 goes on in its log, in that format, on a rig that has grown', async (t) => {
  const dir = scratchFolder();
  cpSync(fixture('data-v1'), dir, { recursive: true });
  const old = linesOf(dir, 2);
  const kettle = await start({ dir, features: [logbookWith(CEREAL_COOKER)] });
  const before = await kettle.json();
  await kettle.ok('brew/confirm', { prompt: 'resume' });
  const { primary } = kettle.step(600);
  await kettle.ok('brew/abort');
  const { summary, samples } = await kettle.json();
  const added = (primary * kettle.engine.info().watts.primary) / 3.6e6 + 0.3;
  t.ok(primary > 0 && Math.abs(summary.kwh - before.summary.kwh - added) < 0.011, `${added} kWh more`);
  t.has(summary, { id: '2', outcome: 'aborted', seconds: before.summary.seconds + 600, skippedRecords: 0 });
  t.has(samples.at(-2), { outputs: { cooker: 50 }, probes: { grits: 88 } });
  await kettle.stop();

  const lines = linesOf(dir, 2);
  t.strictSame(lines.slice(0, old.length), old);
  const fresh = lines.slice(old.length).filter(({ type }) => !type);
  t.ok(fresh.length >= 60 && fresh.every((list) => list[5].length === 4));
  t.has(lines.at(-1), { type: 'listing', version: 1 });
});
