// The loop in real time, on a fake clock.
import { mock } from 'node:test';
import t from 'tap';
import { Loop } from '../../dist/service/engine/loop.js';
import { startKettle } from '../helpers/kettle.js';

let nowMs;
t.beforeEach(() => {
  nowMs = 0;
  mock.timers.enable({ apis: ['setTimeout'] });
  mock.method(performance, 'now', () => nowMs);
});
t.afterEach(() => mock.reset());

function pass(ms) {
  for (let left = ms; left > 0; left--) {
    nowMs++;
    mock.timers.tick(1);
  }
}

/** Heating at full power, 300 ms after a tick. */
async function heating() {
  const kettle = await startKettle({ speed: 1 });
  await kettle.ok('manual/start', { target: 70, heat: true, minutes: 60 });
  pass(2300);
  const told = [];
  kettle.engine.events.on('retained', (name) => name === 'state' && told.push(nowMs));
  return { kettle, told, turns: mock.method(kettle.engine.controller, 'settle').mock };
}

t.test('a simulated kettle takes one turn a second, and tells of its readings in that turn', async (t) => {
  const { kettle, told, turns } = await heating();
  const before = kettle.state.temperature;
  pass(60_000);
  t.equal(turns.callCount(), 60);
  t.same(new Set(told.map((atMs) => atMs % 1000)), new Set([0]));
  t.ok(kettle.state.temperature > before + 0.5);
  t.same(kettle.engine.retained('state'), kettle.state);
});

t.test('real outputs are driven twice a second', async (t) => {
  const { engine, simulator } = await startKettle();
  const drives = mock.method(simulator, 'drive').mock;
  const loop = new Loop(engine.controller, simulator, null, 1, () => {});
  loop.start();
  pass(1);
  drives.resetCalls();
  pass(10_000);
  t.equal(drives.callCount(), 20);
});

t.test('polling takes no turn, and misses no news', async (t) => {
  const { kettle, turns } = await heating();
  const poll = () => kettle.ok('state/get');
  for (let count = 0; count < 5; count++) t.same((pass(100), await poll()), kettle.state);
  t.equal(turns.callCount(), 0);

  kettle.engine.warn('lcd', 'The display does not answer.');
  t.match((await poll()).warnings, [{ id: 'lcd' }]);
  await kettle.ok('target/set', { temperature: 60 });
  t.equal((await poll()).target, 60);
  const { temperature } = await poll();
  pass(60_000);
  t.ok((await poll()).temperature > temperature);
  await kettle.ok('stop');
  t.equal((await poll()).outputs.primary, false);
});

t.test('a poll that comes before an overdue turn, as after a pause of the process, gets the present', async (t) => {
  const { kettle } = await heating();
  const { temperature } = await kettle.ok('state/get');
  nowMs += 120_000;
  t.ok((await kettle.ok('state/get')).temperature > temperature + 1);
  t.equal(kettle.seconds, 122.3);
});
