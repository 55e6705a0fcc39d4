// Pours, sparges and faults on rigs that are more than one body of water. false-alarms.sweep.js has many more days.
import t from 'tap';
import { randomBrewery } from '../../../bench/core/control/breweries.js';
import { Day, busyDay, fillWarm } from './busy-brewer.js';
import { breakRig } from './rig-faults.js';

/** In manual mode, where the controller is told nothing of what the brewer does. */
async function byHand(kind, from, target, { design, percent } = {}) {
  const day = await Day.start(fillWarm(randomBrewery(kind, 3, design), from));
  await day.kettle.ok('manual/start', { target, heat: true, pump: true });
  if (percent) await day.kettle.ok('power/set', { percent });
  return day;
}

t.test('boiling water poured in stops the heat for a moment, and is no dry element', async (t) => {
  for (const [kind, seconds] of [
    ['urn', 40],
    ['malt pipe', 40],
    ['RIMS', 30],
  ]) {
    const day = await byHand(kind, 48, 75);
    day.run(200);
    day.pourHot(11, seconds, { water: true });
    day.run(400);
    t.same(day.alarms, [], kind);
    t.ok(day.heldSeconds > 0 && day.heldSeconds < 150, `held back for ${day.heldSeconds} s`);
  }
});

t.test('a cold sparge on the way to the boil is no dead element, and does not hide one', async (t) => {
  for (const dead of [false, true]) {
    const day = await byHand('urn', 60, 95);
    day.run(500);
    day.pour(day.brewery.bodies, 0.4, 15, 800);
    if (dead) day.forced.primary = 0;
    day.run(dead ? 2400 : 1100);
    t.same(
      day.alarms.map(({ id }) => id),
      dead ? ['no-rise'] : [],
    );
    t.ok(day.heldSeconds > 0);
  }
});

t.test('a hot sparge with the heat off is no stuck relay, and a stuck relay is no hot sparge', async (t) => {
  for (const welded of [false, true]) {
    const day = await byHand('cooker', 40, 64);
    day.run(900);
    await day.kettle.ok('heater/set', { on: false });
    if (welded) day.forced.primary = 1;
    else day.pour(day.brewery.bodies, 1.2, 80, 420);
    day.run(welded ? 360 : 700);
    t.same(
      day.alarms.map(({ id }) => id),
      welded ? ['stuck-relay'] : [],
    );
  }
});

t.test('a limit that leaves too little power to rise trips nothing, and hides nothing', async (t) => {
  const limited = async () => {
    const day = await byHand('urn', 66, 78, { percent: 22 });
    day.run(1500);
    t.same(day.alarms, []);
    t.ok(day.heldSeconds > 0 && day.brewery.grain < 67, 'it did stall');
    return day;
  };
  for (const spoil of [
    (day) => (day.forced.primary = 0),
    (day) => day.uncover('kettle'),
    (day) => day.freeze('kettle'),
  ]) {
    const day = await limited();
    spoil(day);
    t.ok(
      day.run(400, () => day.on.primary === 0 && day.kettle.engine.controller.safety.doubt),
      'the heat is cut',
    );
    day.run(2400);
    t.match(day.alarms, [{ id: 'no-rise' }]);
  }
  const dry = await byHand('cooker', 50, 95, { percent: 20 });
  dry.run(300);
  dry.brewery.heated.capacity /= 12;
  dry.brewery.heated.leak /= 12;
  dry.run(600);
  t.match(dry.alarms, [{ id: 'dry-fire' }], 'a dry element at a fifth of the power');
});

t.test('a bag hides neither a dead element nor a welded relay for long', async (t) => {
  for (const [fault, moment, seed, maxPower, id, within] of [
    ['element dead', 'ramp', 1, 100, 'no-rise', 1200],
    ['element dead', 'ramp', 4, 50, 'no-rise', 1200],
    ['relay welded', 'rest', 6, 100, 'stuck-relay', 480],
  ]) {
    const method = seed % 2 ? 'model' : 'pid';
    const { alarm, seconds, hottest } = await breakRig({ kind: 'bag', fault, moment, seed, maxPower, method });
    t.match(alarm, { id }, `${fault} at ${maxPower} %`);
    t.ok(seconds <= within && hottest < 73, `after ${seconds} s, at most ${hottest} °C`);
  }
});

t.test('a limit that is too low for the target is said, until it is raised', async (t) => {
  const day = await byHand('urn', 66, 78, { percent: 22 });
  const said = () => day.kettle.state.warnings.find(({ id }) => id === 'power-limit')?.text;
  day.run(850);
  t.notOk(said());
  day.run(1200);
  t.match(said(), 'limited to 22 %');
  await day.kettle.ok('power/set', { percent: 90 });
  day.run(2);
  t.notOk(said());
  day.run(1200);
  t.same([said(), day.alarms], [undefined, []], 'a limit that leaves enough');
});

t.test('a long second look is explained, and a short one passes in silence', async (t) => {
  const day = await byHand('urn', 48, 75);
  const said = () => day.kettle.events.filter(({ type, id }) => type === 'warning' && id === 'second-look');
  day.run(200);
  day.pourHot(11, 40);
  day.run(500);
  t.ok(day.heldSeconds > 0);
  t.same(said(), []);
  day.forced.primary = 0;
  day.run(1200);
  t.match(said(), [{ text: /not rising under heat.*comes back by itself/ }]);
  t.match(day.alarms, [{ id: 'no-rise' }]);
  day.run(2);
  t.notOk(
    day.kettle.state.warnings.some(({ id }) => id === 'second-look'),
    'the alarm takes its place',
  );
});

t.test('a tube whose pump has long been off starts with no warning', async (t) => {
  const day = await Day.start(fillWarm(randomBrewery('RIMS', 3), 40));
  day.run(300);
  await day.kettle.ok('manual/start', { target: 66, heat: true, pump: true });
  day.run(60);
  t.ok(day.on.tube > 0);
  t.same(
    day.kettle.events.filter(({ type }) => type === 'warning'),
    [],
  );
});

t.test("a tube's heat is off for good within 15 s of the flow stopping", async (t) => {
  for (const [fault, moment, maxPower] of [
    ['flow stopped', 'strike', 100],
    ['flow stopped', 'ramp', 40],
    ['run dry', 'ramp', 40],
  ]) {
    const { alarm, heatOff, seconds, power } = await breakRig({ kind: 'RIMS', fault, moment, maxPower });
    t.match(alarm, { id: 'dry-fire', vessel: 'tube', text: 'no wort is flowing' });
    t.ok(
      power > (0.9 * maxPower) / 100 && heatOff <= 15 && seconds <= 90,
      `${fault}: ${heatOff} s, alarm at ${seconds} s`,
    );
  }
  const never = await byHand('RIMS', 20, 66);
  never.brewery.flowShare = 0;
  let heated = 0;
  never.run(120, () => void (heated += never.on.tube));
  t.match(never.alarms, [{ id: 'dry-fire' }], 'a flow that never starts');
  t.ok(heated <= 30, `${heated} s of heat`);

  never.brewery.flowShare = 1;
  await never.kettle.ok('alarm/clear');
  t.equal(never.run(300), null, 'once it flows, the heat is back');
  t.ok(never.on.tube > 0);
});

t.test('a probe along the mash path that does not follow stops the heat, and is named', async (t) => {
  for (const [kind, fault, probe] of [
    ['malt pipe, grain probe', 'grain probe frozen', 'mash'],
    ['RIMS', 'grain probe out', 'mash'],
    ['HERMS', 'flow stopped', 'outlet'],
  ]) {
    const { alarm, seconds, hottest } = await breakRig({ kind, fault, moment: 'ramp' });
    t.match(alarm, { id: 'no-rise', text: `Probe "${probe}" reads` }, `${kind}, ${fault}`);
    t.ok(seconds <= 360 && hottest < 66, `after ${seconds} s`);
  }
});

t.test('a HERMS tank has a ceiling and a probe check of its own', async (t) => {
  const silent = await byHand('HERMS', 50, 66);
  silent.misreads.sparge = () => null;
  t.ok(silent.run(7));
  t.match(silent.alarms, [{ id: 'probe-lost', vessel: 'sparge' }]);
  const hot = await byHand('HERMS', 50, 66);
  hot.misreads.sparge = () => 91;
  hot.run(7);
  t.match(hot.alarms, [{ id: 'over-temperature', vessel: 'sparge', text: 'hot liquor tank' }]);
});

t.test("a busy brewer's day raises no alarm", async (t) => {
  for (const [kind, seed] of [
    ['bag', 5],
    ['malt pipe', 4],
    ['RIMS', 2],
    ['HERMS', 1],
  ]) {
    t.match(await busyDay(kind, seed), { alarms: { length: 0 }, finished: true }, kind);
  }
});
