import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { start } from './support.js';

const warningOf = (kettle) => kettle.state.warnings.find(({ id }) => id === 'log-keep')?.text;
const setKeep = (kettle, keep) => kettle.ok('settings/set', { log: { keep } });

/** Moves the logbook's clock on, without simulating each second. */
function idle(kettle, hours) {
  const { clock } = kettle.engine;
  const { monotonicMs } = clock;
  clock.monotonicMs = () => monotonicMs() + hours * 3.6e6;
  kettle.step(1);
}

/** Three logs, and then log.keep set to 1. */
async function slip() {
  const kettle = await start();
  for (let run = 0; run < 3; run++) await kettle.runByHand(5);
  await setKeep(kettle, 1);
  return kettle;
}

t.test('logs are listed newest first, deleted on request, and kept up to log.keep', async (t) => {
  const kettle = await start({ settings: { log: { keep: 3 } } });
  const { ids } = kettle;
  idle(kettle, 24);
  for (let run = 0; run < 4; run++) await kettle.runByHand(20);
  await kettle.ok('manual/start', { target: 60 });
  t.same([await ids(), await ids({ limit: 1, offset: 1 }), warningOf(kettle)], [['5', '4', '3'], ['4'], undefined]);
  t.match(await kettle.send('log/delete', '5'), { code: 'wrong-state' });
  for (const id of ['1', '../settings']) t.match(await kettle.send('log/delete', id), { code: 'not-found' });
  await kettle.ok('log/delete', { id: 4 });
  t.same(await ids(), ['5', '3']);
  await setKeep(kettle, 1);
  t.match(warningOf(kettle), 'so log 3 will be deleted');
  idle(kettle, 24);
  t.same([await ids(), readdirSync(join(kettle.dir, 'logs'))], [['5'], ['000005.jsonl']]);
  await kettle.ok('stop');
  await kettle.ok('log/delete', '5');
  t.same([await ids(), kettle.charts().at(-1).payload, kettle.engine.retained('log')], [[], '', null]);
  await kettle.stop();
});

t.test('a lower log.keep says what will go, and deletes nothing for a day, whatever the clock says', async (t) => {
  const kettle = await slip();
  t.match(warningOf(kettle), /the 2 oldest logs, up to log 2, will be deleted.*raise log.keep to 3/);
  t.same((await kettle.ok('log/list')).pendingDeletion, { logs: 2, inSeconds: 86_400 });
  await kettle.ok('time/set', { time: '2100-01-01T00:00:00Z' });
  await kettle.runByHand(5);
  kettle.engine.clock.set(1e12, false);
  await kettle.ok('settings/set', { boil: { power: 80 } });
  idle(kettle, 23.9);
  t.match([(await kettle.ids()).length, warningOf(kettle)], [4, 'the 3 oldest logs']);
  await kettle.ok('log/delete', '1');
  t.match(warningOf(kettle), 'the 2 oldest logs, up to log 3');
  idle(kettle, 0.1);
  t.same([await kettle.ids(), warningOf(kettle)], [['4'], undefined]);
  await kettle.stop();
});

t.test('raising it again within the day loses nothing, and a second slip gets a day of its own', async (t) => {
  const kettle = await slip();
  idle(kettle, 23);
  await setKeep(kettle, 2);
  idle(kettle, 23);
  await setKeep(kettle, 3);
  t.equal(warningOf(kettle), undefined);
  await kettle.runByHand(5);
  t.match(warningOf(kettle), 'so log 1 will be deleted', 'a limit that was not yet in reach waits too');
  await setKeep(kettle, 1000);
  idle(kettle, 48);
  t.same([await kettle.ids(), warningOf(kettle)], [['4', '3', '2', '1'], undefined]);
  await kettle.stop();
});

t.test('the day goes on across a restart and a power cut', async (t) => {
  const first = await slip();
  idle(first, 10.5);
  await first.stop();
  const second = await start({ dir: first.dir });
  t.match(warningOf(second), 'the 2 oldest logs');
  idle(second, 10);
  await second.store.close();
  const third = await start({ dir: first.dir });
  idle(third, 3.4);
  t.same(await third.ids(), ['3', '2', '1']);
  idle(third, 0.1);
  t.same(await third.ids(), ['3']);
  await Promise.all([second.close(), third.stop()]);
});

t.test('more logs than log.keep at the start, as after a restore, get their day too', async (t) => {
  const first = await slip();
  await first.stop();
  for (const file of ['log-keep.json', 'log-keep.json.bak']) rmSync(join(first.dir, file));
  const kettle = await start({ dir: first.dir });
  await kettle.runByHand(5);
  idle(kettle, 23.9);
  t.match([(await kettle.ids()).length, warningOf(kettle)], [4, 'the 3 oldest logs']);
  idle(kettle, 0.1);
  t.same(await kettle.ids(), ['4']);
  await kettle.stop();
});
