// A vessel that no source file has heard of, added by its description alone.
import t from 'tap';
import { describeRig } from '../../../dist/service/core/rig/rigs.js';
import { logbookFeature } from '../../../dist/service/features/logbook/feature.js';
import { Store } from '../../../dist/service/store/store.js';
import { PALE_ALE, relay, startKettle } from '../../helpers/kettle.js';
import { scratchFolder } from '../../helpers/process.js';

const CASK = {
  name: 'cask',
  words: { contents: 'cask water', heater: 'cask heater' },
  heaters: ['caskHeater'],
  probe: { name: 'caskProbe' },
  ceiling: 80,
  rank: 'side',
  needsFlow: false,
};
const plain = describeRig('kettle');
const description = { ...plain, vessels: [...plain.vessels, CASK] };
const fittings = { primary: relay(2400), sparge: relay(1800), caskHeater: relay(1000), contactor: relay() };

/** A side vessel is held at the sparge temperature while the brew wants sparge water. */
async function mashing({ settings, ...options } = {}) {
  const sparge = { enabled: true, controlled: true, temperature: 50 };
  const kettle = await startKettle({
    description,
    fittings,
    schedule: PALE_ALE,
    settings: { sparge, ...settings },
    ...options,
  });
  await kettle.ok('brew/start');
  await kettle.brewUntil('rest');
  return kettle;
}

/** Every set of heaters that was on at one moment. */
function watchHeaters({ simulator }) {
  const [seen, drive] = [new Set(), simulator.drive.bind(simulator)];
  simulator.drive = (levels) => {
    seen.add(['primary', 'sparge', 'caskHeater'].filter((heater) => levels[heater]).join('+'));
    drive(levels);
  };
  return seen;
}

t.test('it is held at its target, never heats together with another, and is in the state and the log', async (t) => {
  const store = await Store.open(scratchFolder(), () => {});
  const kettle = await mashing({ store, features: [logbookFeature] });
  const seen = watchHeaters(kettle);
  kettle.step(3600);
  t.ok(Math.abs(kettle.simulator.vessels.cask.liquid - 50) < 0.5);
  t.same(seen, new Set(['', 'primary', 'sparge', 'caskHeater']));
  t.same(kettle.state.alarms, []);
  t.ok(Math.abs(kettle.state.probes.caskProbe - 50) < 0.5);
  t.has(kettle.engine.info().vessels.at(-1), { name: 'cask', heaters: ['caskHeater'] });

  const { samples } = JSON.parse((await kettle.ok('log/export', { format: 'json' })).content);
  t.ok(Math.abs(samples.at(-1).probes.caskProbe - 50) < 0.5);
  t.ok(samples.some(({ outputs }) => outputs.caskHeater > 50));
  await kettle.close();
  await store.close();
  t.same(kettle.errors, []);
});

t.test('it shares the supply with a heater that the budget has room for, and with no other', async (t) => {
  const kettle = await mashing({ settings: { power: { budgetWatts: 3000 } }, cask: { litres: 40 } });
  const seen = watchHeaters(kettle);
  kettle.step(1800);
  t.same(
    [...seen].filter((heaters) => heaters.includes('+')),
    ['sparge+caskHeater'],
  );
});

for (const [fault, id] of [
  ['probe-silent', 'probe-lost'],
  ['overheat', 'over-temperature'],
  ['element-dead', 'no-rise'],
  ['dry', 'dry-fire'],
  ['relay-welded', 'stuck-relay'],
]) {
  t.test(`${fault} in it raises ${id}, in its own words, and its heat stays off`, async (t) => {
    const kettle = await mashing();
    await kettle.brewUntil(({ simulator }) => simulator.vessels.cask.liquid > (fault === 'relay-welded' ? 49.5 : 20));
    await kettle.ok('sim/fault', { fault, probe: 'cask' });
    await kettle.brewUntil(({ engine }) => engine.controller.safety.alarms.length > 0, { hours: 1.2 });
    t.match(kettle.state.alarms, [{ id, vessel: 'cask', text: /cask/ }]);
    t.equal(kettle.step(60).caskHeater, 0);
  });
}
