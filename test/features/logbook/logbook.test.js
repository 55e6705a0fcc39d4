import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { exportLog } from '../../../dist/service/features/logbook/export.js';
import { readLog } from '../../../dist/service/features/logbook/log.js';
import { PALE_ALE } from '../../helpers/kettle.js';
import { csvRows, logFile, start, svgTexts } from './support.js';

let wholeBrew;

t.test('a whole brew is logged, summed up and drawn', async (t) => {
  const kettle = await start({ schedule: PALE_ALE });
  const { watts } = kettle.engine.info();
  await kettle.ok('brew/start');
  await kettle.brewUntil(({ stage }) => stage === 'rest' && kettle.state.timer.elapsedSeconds === 600);
  await kettle.ok('brew/pause');
  kettle.step(300);
  await kettle.ok('brew/resume');
  await kettle.brewUntil('boil');
  await kettle.ok('log/gravity', { gravity: '1,046', label: 'pre-boil' });
  await kettle.ok('addition/ack');
  await kettle.brewUntil('done');

  const { summary, schedule, events, samples } = await kettle.json();
  t.same(schedule, PALE_ALE);
  t.match(summary, { outcome: 'done', seconds: kettle.seconds, gravities: [{ gravity: 1.046, label: 'pre-boil' }] });
  t.same(
    summary.rests.map(({ name, plannedSeconds }) => [name, plannedSeconds]),
    [
      ['Rest', 3600],
      ['Mash-out', 600],
      ['Boil', 3600],
      ['Hop stand', 1200],
    ],
  );
  t.ok(summary.rests[0].actualSeconds >= 3900, 'the pause counts towards the rest');
  t.same(
    summary.rests.slice(1).map((rest) => rest.actualSeconds),
    [600, 3600, 1200],
  );
  const kwh = (kettle.engine.controller.board.onMs.primary * watts.primary) / 3.6e9;
  t.ok(Math.abs(summary.kwh - kwh) < 0.011, `${summary.kwh} kWh is what the element was given`);
  t.same(
    events.filter(({ status }) => status === 'due').map(({ name, seconds }) => [name, seconds]),
    kettle.events.filter(({ type }) => type === 'addition').map(({ name, at }) => [name, at]),
  );
  t.same(
    events.filter(({ status }) => status === 'added').map(({ name }) => name),
    ['Magnum'],
  );
  t.ok(Math.abs(samples.length - kettle.seconds / 10) < 3, 'a sample every 10 s');
  t.match(
    samples.findLast(({ stage }) => stage === 'mash-out'),
    { target: 76, pump: 100, probes: { kettle: Number, sparge: Number } },
  );

  t.same(kettle.engine.retained('log'), summary);
  const chart = kettle.charts().at(-1);
  t.equal(chart.retain, true);
  t.equal(chart.payload, await kettle.exported('svg'));
  for (const words of ['Pale ale', 'kettle', 'target', 'power', 'Rest', 'Boil', 'Magnum 20 g', 'Citra 50 g']) {
    t.ok(svgTexts(chart.payload).includes(words), `the chart says ${words}`);
  }
  await kettle.stop();
  wholeBrew = readFileSync(logFile(kettle.dir), 'utf8');
  t.same(kettle.errors, []);
});

t.test('the worst deviation of a rest is told in the unit of the display', async (t) => {
  const kettle = await start({ settings: { display: { unit: 'F' } } });
  await kettle.ok('manual/start', { target: 66, heat: true, minutes: 10 });
  for (const reading of [66, 66.5, 65.5, 64.5, 65.5]) kettle.step(60, { kettle: reading });
  const { rests, text } = await kettle.ok('log/summary');
  t.equal(rests[0].worstDeviation, -1.5);
  t.match(text, /Manual at 150\.8 °F: planned 10:00, actual \d:\d\d, at worst 2\.7 °F under/);
  t.equal(csvRows(await kettle.exported('csv')).at(-1).temperature_F, '149.9');
  await kettle.stop();
});

t.test('an alarm and a lost probe are in the log, and a missing reading is no zero', async (t) => {
  const kettle = await start();
  await kettle.ok('manual/start', { target: 66, heat: true });
  kettle.step(30, { kettle: 40 });
  kettle.step(30, { kettle: null });
  kettle.step(120, { kettle: 40 });
  await kettle.ok('stop');
  const { events, summary } = await kettle.json();
  t.match(
    events.filter(({ type }) => type === 'alarm'),
    [
      { id: 'probe-lost', raised: true },
      { id: 'probe-lost', raised: false },
    ],
  );
  t.match(summary, { mode: 'manual', outcome: 'stopped', alarms: 1 });
  t.match(
    csvRows(await kettle.exported('csv')).find(({ minutes }) => minutes === '0.83'),
    { temperature_C: /^$/, probe_kettle_C: /^$/, target_C: '66' },
  );
  await kettle.stop();
});

t.test('a resumed brew continues its log, past a torn record and zero bytes', async (t) => {
  const first = await start({ schedule: PALE_ALE });
  await first.ok('brew/start');
  await first.brewUntil('boil');
  await first.stop();
  appendFileSync(logFile(first.dir), `[9000,99.${'\0'.repeat(300)}`);

  const second = await start({ dir: first.dir });
  await second.brewUntil(({ seconds }) => seconds > 120);
  await second.ok('brew/abort');
  const { summary, events, samples } = await second.json();
  t.match(await second.ok('log/list'), {
    total: 1,
    logs: [{ outcome: 'aborted', seconds: first.seconds + second.seconds }],
  });
  t.equal(summary.skippedRecords, 1);
  t.same(
    events.filter(({ type }) => ['run', 'addition'].includes(type)).map(({ description }) => description),
    ['Started: Pale ale', 'Due: Magnum 20 g', 'Restarted'],
  );
  t.ok(samples.every(({ seconds }, at) => at === 0 || seconds >= samples[at - 1].seconds));
  await second.stop();
});

t.test('a manual run that a power cut ended is closed at the next start', async (t) => {
  const first = await start();
  await first.ok('manual/start', { target: 60, heat: true });
  first.step(60);
  await first.stop();
  const second = await start({ dir: first.dir });
  t.match((await second.ok('log/list')).logs, [{ id: '1', outcome: 'interrupted', seconds: 60 }]);
  await second.stop();
});

t.test('times are put right when the clock becomes known, in a finished log too', async (t) => {
  const kettle = await start();
  kettle.engine.clock.set(1e12, false);
  await kettle.runByHand(600);
  await kettle.ok('manual/start', { target: 60 });
  kettle.step(60);
  t.match(await kettle.ok('log/summary'), { timeKnown: false, startedAt: /^2001/ });
  await kettle.ok('time/set', { time: '2026-03-07T10:11:00Z' });
  kettle.step(65);
  t.same(
    (await kettle.ok('log/list')).logs.map(({ startedAt }) => startedAt),
    ['2026-03-07T10:10:00.000Z', '2026-03-07T10:00:00.000Z'],
  );
  const rows = csvRows(await kettle.exported('csv'));
  t.same([rows[0].time, rows.at(-1).time, rows.at(-1).minutes], ['2026-03-07 11:10:00', '2026-03-07 11:12:00', '2']);
  t.equal((await kettle.ok('log/summary', '1')).timeKnown, true);
  await kettle.stop();
});

t.test("the brewer's text stays text in a spreadsheet, a chart and a file name", async (t) => {
  const name = '../=1+1 <b>&"Kölsch" 麦酒';
  const kettle = await start({ schedule: { ...PALE_ALE, name } });
  await kettle.ok('brew/start');
  const notes = ['=SUM(A1:A9)', '1/2', '007', 'a, "b"; c', '</text><g>'];
  for (const text of [...notes, 'two\r\nlines\u0007']) await kettle.ok('log/note', { text });
  kettle.step(20, { kettle: 20.25 });
  for (const [options, separator, reading] of [
    [{}, ',', '20.25'],
    [{ decimalComma: true }, ';', '20,25'],
  ]) {
    const csv = await kettle.exported('csv', options);
    const rows = csvRows(csv, separator);
    t.equal(csv[0], '\uFEFF');
    t.same(
      rows.map(({ event }) => event).filter((event) => event.startsWith('Note')),
      [...notes, 'two lines '].map((text) => `Note: ${text}`),
    );
    t.equal(rows.at(-1).temperature_C, reading);
  }
  const { content, filename } = await kettle.ok('log/export', 'svg');
  t.ok([name, ...notes].every((words) => svgTexts(content).includes(words)));
  t.match(filename, /^brew-1-\d{4}-\d\d-\d\d-1-1-b-Kölsch-b*-?麦酒\.svg$/);
  await kettle.stop();
});

t.test('gravity is taken as brewers write it, also after the end, and nonsense is refused', async (t) => {
  const kettle = await start();
  t.match(await kettle.send('log/note', 'too early'), { code: 'not-found', error: /no log yet/ });
  await kettle.runByHand(30);
  for (const [given, gravity] of [
    ['1.052', 1.052],
    ['1052', 1.052],
    [{ gravity: 0.998 }, 0.998],
    ['12 °P', 1.0484],
    ['12,0 Brix', 1.0484],
  ]) {
    t.same(await kettle.ok('log/gravity', given), { id: '1', gravity });
  }
  for (const given of ['12', '52', 'sweet', '90 P', { gravity: [1.05] }]) {
    t.match(await kettle.send('log/gravity', given), { code: 'invalid', error: /0\.980 to 1\.200.*unit/ });
  }
  t.match(await kettle.send('log/note', 'x'.repeat(2001)), { code: 'invalid' });
  t.match(await kettle.ok('log/summary'), { outcome: 'stopped', seconds: 30, gravities: { length: 5 } });
  await kettle.stop();
});

t.test('a log from a newer version is listed as such, left alone, and stops no brew', async (t) => {
  const first = await start();
  await first.runByHand(20);
  await first.stop();
  copyFileSync(logFile(first.dir), logFile(first.dir, 2));
  const newer = readFileSync(logFile(first.dir), 'utf8').replaceAll('"version":2', '"version":3');
  writeFileSync(logFile(first.dir, 2), newer);
  const kettle = await start({ dir: first.dir });
  t.match(await kettle.send('log/note', 'hello'), { code: 'failed', error: /newer version/ });
  await kettle.runByHand(20);
  t.same(
    (await kettle.ok('log/list')).logs.map(({ outcome }) => outcome),
    ['stopped', 'unreadable', 'stopped'],
  );
  t.equal(readFileSync(logFile(first.dir, 2), 'utf8'), newer);
  await kettle.stop();
});

t.test('the chart is refreshed each real minute of a session, and sent again after a reconnection', async (t) => {
  const timers = t.capture(globalThis, 'setInterval', () => ({ unref() {} }));
  const kettle = await start();
  await kettle.ok('manual/start', { target: 60, heat: true });
  kettle.step(600);
  const [refresh, everyMs] = timers.calls.at(-1).args;
  t.equal(everyMs, 60_000);
  refresh();
  await kettle.ok('log/list');
  t.match(kettle.charts().at(-1).payload, /running, 10 min/);
  const sent = kettle.charts().length;
  kettle.link.setConnected(true);
  t.equal(kettle.charts().length, sent + 1);
  await kettle.stop();
});

t.test('an export leaves room for the control loop, and a log too long to send is thinned', async (t) => {
  let turns = 0;
  let ticker = setImmediate(function turn() {
    turns++;
    ticker = setImmediate(turn);
  });
  const log = await readLog('1', wholeBrew);
  const { content, thinned } = await exportLog(log, { format: 'csv', unit: 'C', mostSamples: 1000 });
  clearImmediate(ticker);
  t.ok(turns >= 10, `${turns} turns of the event loop`);
  t.same([thinned, csvRows(content).filter(({ event }) => !event).length], [true, Math.ceil(log.points.length / 2)]);
});

t.test('a log that is damaged anywhere still exports', async (t) => {
  const short = wholeBrew
    .split('\n')
    .filter((line, at) => line.startsWith('{"type"') || at % 40 === 0)
    .join('\n');
  const damage = fc.tuple(
    fc.nat(short.length),
    fc.nat(400),
    fc.constantFrom('', '\0\0\0', '\n', '9', '-', 'e9', '"', 'null'),
  );
  const property = fc.asyncProperty(fc.array(fc.noBias(damage), { maxLength: 8 }), async (damages) => {
    const text = damages.reduce(
      (all, [at, length, junk]) => all.slice(0, at) + junk + all.slice(at + (length % 2) * length),
      short,
    );
    const log = await readLog('1', text);
    for (const [format, read] of Object.entries({ csv: csvRows, json: JSON.parse, svg: svgTexts })) {
      const { content } = await exportLog(log, { format, unit: 'C' });
      read(content);
      if (/NaN|Infinity|undefined/.test(content)) return false;
    }
  });
  await t.resolves(fc.assert(property, { seed: 8, numRuns: 40, examples: [[[[0, 399, '']]]] }));
  t.match(svgTexts((await exportLog(await readLog('1', '\0\0'), { format: 'svg', unit: 'C' })).content), [
    'Damaged log',
  ]);
});
