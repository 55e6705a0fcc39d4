// No brew day goes to plan.
import t from 'tap';
import { startKettle } from '../../helpers/kettle.js';
import { QUICK, SHORT_ALE, alarms, allIn, asked, atStep, brewTo, eventsOf, heatIn } from './support.js';
import { manualWith, timing, timingAt, warnings } from './support.js';

const FROM_BOIL = { start: { from: 'boil' }, kettle: { ...QUICK.kettle, tapWater: 95 } };
const SPARGE = { sparge: { enabled: true, controlled: true } };
const left = ({ state }) => state.timer.remainingSeconds;
const called = (kettle) => eventsOf(kettle, 'addition').map(({ name }) => name);
const statuses = ({ state }) => Object.fromEntries(state.additions.map(({ name, status }) => [name, status]));
const plan = (kettle) => kettle.engine.retained('plan').steps;
const planAt = (kettle, key) => plan(kettle).find((step) => step.key === key);

async function refuses(t, kettle, command, payload, error) {
  const before = JSON.stringify([kettle.state, plan(kettle), kettle.store.texts.get('session')]);
  t.match(await kettle.send(command, payload), { status: 'error', error });
  t.equal(
    JSON.stringify([kettle.state, plan(kettle), kettle.store.texts.get('session')]),
    before,
    'and nothing changed',
  );
}

t.test('the plan lists every step, before the brew and during it', async (t) => {
  const kettle = await startKettle(QUICK);
  t.same(await kettle.ok('plan/get'), { steps: [] });
  await kettle.ok('schedule/set', SHORT_ALE);
  await kettle.ok('schedule/set/rests.0.name', 'Beta');
  t.same(
    plan(kettle)
      .map(({ key }) => key)
      .join(' '),
    'water prime strike dough-in rest-1 rest-2 mash-out malt-out to-boil boil chill-1 stand-1 cool finish',
  );
  t.same(planAt(kettle, 'rest-1'), {
    key: 'rest-1',
    stage: 'rest',
    name: 'Beta',
    target: 64,
    minutes: 10,
    status: 'waiting',
  });
  await kettle.ok('brew/start');
  await kettle.brewUntil('dough-in');
  t.same(
    plan(kettle)
      .slice(2, 6)
      .map(({ name, status }) => `${name} ${status}`),
    ['Strike water done', 'Dough-in now', 'Beta waiting', 'Rest 2 waiting'],
  );
  t.same(await kettle.ok('plan/get'), { steps: plan(kettle) });
});

t.test('ten more minutes of boil move the waiting hops, and survive a power cut', async (t) => {
  const before = await brewTo(timingAt('boil'), FROM_BOIL);
  before.step(570);
  t.equal(eventsOf(before, 'addition-soon', 'boil-2').length, 1);
  await before.ok('timer/add', '10');
  t.match(eventsOf(before, 'change').at(-1), { change: 'time', text: /Boil: 10 min added/ });
  const kettle = await before.powerCut();
  await kettle.ok('brew/confirm', 'resume');
  t.equal(planAt(kettle, 'boil').minutes, 30);
  await kettle.brewUntil(() => called(kettle).length > 0);
  t.same([called(kettle), left(kettle), eventsOf(kettle, 'addition-soon').length], [['Cascade'], 600, 1]);
  await refuses(t, kettle, 'timer/add', '-11', /Only 10 min is left/);
  await refuses(t, kettle, 'timer/add', 'ten', /minutes must be a number/);
  await kettle.ok('timer/add', '-10');
  t.same([kettle.prompt, called(kettle)], ['chill', ['Cascade', 'Mosaic']]);
  await refuses(t, kettle, 'timer/add', '5', /no time to change/);
});

t.test('an extended boil does not say that flame-out hops are a minute away', async (t) => {
  const kettle = await brewTo(timingAt('boil'), FROM_BOIL);
  await kettle.ok('brew/extend');
  kettle.step(1500);
  t.equal(eventsOf(kettle, 'addition-soon', 'boil-3').length, 0);
  await kettle.ok('timer/add', '5');
  await kettle.ok('brew/extend', 'off');
  t.equal(left(kettle), 300, 'time that is added counts from now');
  kettle.step(241);
  t.equal(eventsOf(kettle, 'addition-soon', 'boil-3').length, 1);
});

t.test('this step and later ones can be edited, and finished ones cannot', async (t) => {
  const kettle = await brewTo(timingAt('rest-2'));
  await kettle.ok('target/set', '69');
  await kettle.ok('brew/edit/rests.1.temperature', '160F');
  await kettle.ok('brew/edit/rests.1.minutes', '1h');
  t.match(kettle.state, { target: 71.111, timer: { totalSeconds: 3600 } });
  t.match(eventsOf(kettle, 'change').at(-1), { change: 'edit', text: 'Edited: rests.1.minutes 5 to 60.' });
  await refuses(t, kettle, 'brew/edit/rests.0.minutes', '20', /Rest 1 is finished/);
  await refuses(t, kettle, 'brew/edit/strike', '70', /Strike water is finished/);
  await refuses(t, kettle, 'brew/edit/boil.minutes', '-1', /boil.minutes/);
  await refuses(t, kettle, 'brew/edit/boil.nothing', '1', /no value at/);
  await refuses(t, kettle, 'brew/edit', { ...SHORT_ALE, rests: SHORT_ALE.rests.slice(0, 1) }, /Rest 2 is under way/);
  await refuses(t, kettle, 'brew/edit', { ...SHORT_ALE, mashAdditions: [{ name: 'Gypsum' }] }, /Dough-in is finished/);
  await refuses(t, kettle, 'schedule/set', SHORT_ALE, /Edit the running brew/);

  const rests = [...SHORT_ALE.rests, { temperature: 73, minutes: 1 }];
  await kettle.ok('brew/edit', { ...SHORT_ALE, strike: undefined, rests, hopStands: [] });
  const after = await kettle.powerCut();
  t.match([planAt(after, 'rest-3'), planAt(after, 'stand-1')], [{ target: 73, status: 'waiting' }, undefined]);
  await after.brewUntil('mash-out');
  await refuses(t, after, 'brew/edit', { ...SHORT_ALE, rests: [...rests, rests[2]] }, /Rest 4 is finished/);
  await after.ok('brew/abort');
  t.equal(after.engine.retained('schedule').rests.length, 2, 'the loaded schedule is as it was');
});

t.test('through an edit, a hop that is in is not called again, and a new one is not lost', async (t) => {
  const kettle = await brewTo(timingAt('boil'), FROM_BOIL);
  await kettle.ok('addition/ack');
  const [magnum, ...later] = SHORT_ALE.boil.additions;
  const withHops = (...additions) => ({ ...SHORT_ALE, boil: { minutes: 20, additions } });
  await refuses(
    t,
    kettle,
    'brew/edit',
    withHops({ ...magnum, name: 'Target' }, ...later),
    /"Magnum" has been called for/,
  );
  await kettle.ok('brew/edit', withHops({ name: 'Magnum', minutes: 5 }, ...later, magnum));
  await kettle.ok('brew/edit/boil.minutes', '15');
  t.same(kettle.state.additions.map(({ id, minutes, status }) => `${id} ${minutes} ${status}`).slice(0, 3), [
    'boil-1 15 added',
    'boil-2 10 waiting',
    'boil-4 5 waiting',
  ]);
  await kettle.brewUntil('chill');
  t.same(called(kettle), ['Magnum', 'Cascade', 'Magnum', 'Mosaic']);
});

t.test(
  'a thumb hits Skip in the boil, and going back asks about the water and calls the hops at their time',
  async (t) => {
    const kettle = await brewTo(timingAt('boil'), FROM_BOIL);
    await kettle.ok('brew/skip');
    t.match(statuses(kettle), { Magnum: 'due', Cascade: 'due', Mosaic: 'due' });
    await kettle.ok('brew/back');
    t.match(kettle.state.prompt, { id: 'water', text: /Check the kettle.*water or wort/ });
    t.match(statuses(kettle), { Magnum: 'due', Cascade: 'waiting', Mosaic: 'waiting' });
    t.match([planAt(kettle, 'to-boil'), planAt(kettle, 'boil')], [{ status: 'done' }, { status: 'waiting' }]);
    t.equal(allIn(kettle.step(600)), 0);
    await refuses(t, kettle, 'brew/skip', '', /cannot be skipped/);
    await kettle.ok('brew/confirm');
    t.match(kettle.state, { stage: 'boil', power: 100, timer: { state: 'waiting', remainingSeconds: 1200 } });
    kettle.events.length = 0;
    await kettle.brewUntil('chill');
    t.same(called(kettle), ['Cascade', 'Mosaic']);
  },
);

t.test('going back in the mash needs no question, and the first step has none before it', async (t) => {
  const kettle = await brewTo(asked('water'));
  await refuses(t, kettle, 'brew/back', '', /first step/);
  await kettle.brewUntil(timingAt('rest-1'));
  await kettle.ok('timer/add', '5');
  await kettle.ok('brew/skip');
  await kettle.ok('brew/back');
  t.match(kettle.state, { prompt: null, step: { key: 'rest-1' }, timer: { remainingSeconds: 600 } });
  await refuses(t, kettle, 'brew/goto', 'iodine', /no step "iodine". It has: water, prime/);
});

t.test('a jump over malt-out still asks for the malt, and none leaves the water question', async (t) => {
  const schedule = { ...SHORT_ALE, firstWortAdditions: [{ name: 'Perle' }] };
  const before = await brewTo(asked('water'), { schedule });
  await before.ok('brew/goto', 'boil');
  t.same([before.prompt, allIn(before.step(30))], ['water', 0]);
  await before.ok('brew/confirm');
  const kettle = await before.powerCut();
  await kettle.ok('brew/confirm', 'resume');
  await kettle.ok('brew/goto', 'stand-1');
  t.same([kettle.prompt, allIn(kettle.step(30)), statuses(kettle).Perle], ['remove-malt', 0, 'due']);
  await kettle.ok('brew/confirm');
  t.same([kettle.stage, called(kettle)], ['hop-stand', ['Magnum', 'Cascade', 'Mosaic', 'Citra']]);
});

t.test('the mash was done yesterday', async (t) => {
  const schedule = { ...SHORT_ALE, mashAdditions: [{ name: 'Gypsum' }], firstWortAdditions: [{ name: 'Perle' }] };
  const kettle = await startKettle({ ...QUICK, schedule, settings: SPARGE });
  await refuses(t, kettle, 'brew/start', { from: 'nowhere' }, /no step "nowhere"/);
  await kettle.ok('brew/start', { from: 'to-boil', delayMinutes: 1 });
  t.same([kettle.prompt, allIn(kettle.step(30))], ['water', 0]);
  t.match(eventsOf(kettle, 'change')[0].text, 'Starting at To the boil. Taken as added already: Gypsum.');
  await kettle.ok('brew/confirm');
  t.equal(kettle.stage, 'delay');
  kettle.step(61);
  t.same([kettle.stage, called(kettle), statuses(kettle).Gypsum], ['to-boil', ['Perle'], 'added']);
  await kettle.ok('brew/goto', 'strike');
  t.same([kettle.prompt, statuses(kettle).Gypsum], ['water', 'waiting'], 'unless it was not');
});

t.test('a pause can hold the temperature, and after any pause a cooled rest is reheated first', async (t) => {
  const kettle = await brewTo(timingAt('rest-1'));
  const before = left(kettle);
  await kettle.ok('brew/pause', { hold: true });
  t.equal(kettle.step(1200).pump, 1200);
  t.ok(Math.abs(kettle.state.temperature - 64) < 0.3);
  t.match(kettle.state, { paused: true, holding: true, timer: { state: 'paused', remainingSeconds: before } });
  await kettle.ok('brew/pause');
  t.equal(allIn(kettle.step(600)), 0);
  t.same(warnings(kettle), ['off-target']);
  await kettle.ok('brew/resume');
  t.match(kettle.state, { summary: /reheating to 64/, timer: { state: 'waiting' } });
  await kettle.brewUntil(timing);
  t.same([kettle.state.temperature > 63.6, left(kettle), warnings(kettle)], [true, before - 1, []]);
});

t.test('a pause that holds on the way to the boil does not go on to boil', async (t) => {
  const kettle = await brewTo(({ state }) => state.temperature > 80, { start: { from: 'to-boil' } });
  await kettle.ok('brew/pause', 'hold');
  kettle.step(1500);
  t.ok(Math.abs(kettle.state.temperature - 80) < 1);
});

t.test('a limit on the power lasts until the step ends, and the estimate allows for it', async (t) => {
  const kettle = await brewTo(({ state }) => state.temperature > 58);
  const atFull = kettle.state.estimate.targetSeconds;
  await kettle.ok('power/set', '50');
  t.ok(kettle.state.estimate.targetSeconds > 1.5 * atFull);
  t.ok(Math.abs(kettle.step(60).primary - 30) < 3);
  await refuses(t, kettle, 'power/set', '101', /from 0 to 100/);
  await kettle.brewUntil('dough-in');
  t.same([kettle.state.powerLimit, alarms(kettle)], [null, []]);
  await refuses(t, kettle, 'power/set', '50', /Dough-in has no power to limit/);
});

t.test('under a limit the boil is still found where it comes early, and a slow ramp is not taken for it', async (t) => {
  const kettle = await brewTo('to-boil', {
    start: { from: 'to-boil' },
    kettle: { ...QUICK.kettle, tapWater: 85, boilsAt: 95 },
  });
  await kettle.ok('power/set', '55');
  await kettle.brewUntil('boil');
  t.ok(Math.abs(eventsOf(kettle, 'reached')[0].temperature - 95) < 0.2);
  t.equal(kettle.state.power, 85);
});

t.test('boil-soon comes two to five minutes before the boil, with the buzzer', async (t) => {
  for (const litres of [6, 12, 35]) {
    const kettle = await brewTo(() => true, { start: { from: 'to-boil' }, kettle: { litres, tapWater: 70 } });
    await kettle.brewUntil(() => eventsOf(kettle, 'boil-soon').length > 0);
    const { seconds } = kettle;
    t.ok(kettle.step(5).buzzer > 0);
    await kettle.brewUntil('boil');
    t.ok(
      kettle.seconds - seconds >= 120 && kettle.seconds - seconds <= 300,
      `${litres} L: ${kettle.seconds - seconds} s`,
    );
    t.equal(eventsOf(kettle, 'boil-soon').length, 1);
  }
});

t.test('at altitude, the next brew is called by where the last one boiled', async (t) => {
  const kettle = await brewTo('boil', {
    start: { from: 'to-boil' },
    kettle: { litres: 25, tapWater: 75, boilsAt: 91 },
  });
  await kettle.ok('brew/abort');
  kettle.events.length = 0;
  await kettle.ok('brew/start', { from: 'to-boil' });
  kettle.step(600);
  await kettle.brewUntil(() => eventsOf(kettle, 'boil-soon').length > 0);
  t.ok(kettle.state.temperature > 85 && kettle.state.temperature < 89, `${kettle.state.temperature} °C`);
});

for (const method of ['model', 'pid']) {
  t.test(`after a delay the strike water is kept warm until the malt goes in, under ${method}`, async (t) => {
    const kettle = await brewTo(asked('add-malt'), {
      start: { delayMinutes: 1 },
      kettle: {},
      settings: { control: { method } },
    });
    kettle.step(3600);
    t.ok(Math.abs(kettle.state.temperature - 65) < 0.5, `${kettle.state.temperature} °C`);
    t.ok(kettle.step(60, { kettle: 64.6 }).primary < 20, 'with little more than holding power');
    kettle.step(5, { kettle: 64.4 });
    t.equal(heatIn(kettle.step(60, { kettle: 64.8 })), 0, 'a fall ends it for good');
  });
}

t.test('a person ends the keeping warm, and without a delay there is none', async (t) => {
  const kettle = await brewTo(asked('add-malt'), { start: { delayMinutes: 1 } });
  t.ok(heatIn(kettle.step(300)) > 0);
  await kettle.ok('buzzer/silence');
  t.equal(heatIn(kettle.step(300)), 0);
  t.equal(heatIn((await brewTo(asked('add-malt'))).step(300)), 0);
});

t.test('the sparge heater can be switched in a brew, and needs a new yes once the malt is out', async (t) => {
  const kettle = await brewTo(timingAt('rest-1'), { settings: SPARGE, sparge: { litres: 60 } });
  const sparge = (on) => kettle.ok('heater/set', { heater: 'sparge', on });
  await sparge(false);
  await kettle.brewUntil(timingAt('rest-2'));
  t.equal(kettle.step(30).sparge, 0);
  await sparge(true);
  t.ok(kettle.step(30).sparge > 0);
  await kettle.brewUntil(asked('remove-malt'));
  await sparge(true);
  t.same([kettle.prompt, kettle.step(30).sparge], ['sparge-water', 0]);
  await kettle.ok('brew/confirm', 'yes');
  t.same([kettle.prompt, kettle.step(30).sparge > 25], ['remove-malt', true]);
  await kettle.ok('brew/confirm');
  await kettle.ok('power/set', '0');
  t.equal(kettle.step(30).sparge, 0, 'the sparge has emptied it');
});

t.test('a cleaning run switches itself off, also one with no heat', async (t) => {
  for (const heat of [true, false]) {
    const kettle = await manualWith({ target: 55, heat, pump: true, minutes: 5, thenOff: true });
    await kettle.brewUntil(timing);
    await kettle.ok('timer/add', '1');
    t.equal(kettle.step(400).pump, 359);
    t.same([kettle.state.mode, allIn(kettle.step(10))], ['idle', 0]);
    await refuses(t, kettle, 'manual/start', { target: 55, thenOff: true }, /needs a countdown/);
  }
});

t.test('a long countdown is honoured for souring, and above that the start says when the heat will end', async (t) => {
  const limits = { manualHeatMinutes: 20 };
  const sour = await manualWith({ target: 50, heat: true, minutes: 60 }, { limits });
  sour.step(3500);
  t.same([alarms(sour), warnings(sour)], [[], []]);
  const hot = await startKettle({ ...QUICK, limits });
  t.match(await hot.ok('manual/start', { target: 51, heat: true, minutes: 60 }), {
    warning: /heat will end 20 min after/,
  });
  t.same(warnings(hot), ['countdown-too-long']);
  hot.step(1201);
  t.same(alarms(hot), ['heat-timeout']);
});

t.test('no refusal tells a brewer to send a command, in any mode', async (t) => {
  const kettles = [
    await startKettle(QUICK),
    await manualWith({ target: 60 }),
    await brewTo(asked('water')),
    await brewTo(atStep('rest-1')),
    await brewTo(atStep('strike')),
  ];
  await kettles[4].ok('stop');
  const tries = [
    ['heater/set', 'on'],
    ['timer/set', '5'],
    ['pump/rests', 'on'],
    ['autotune/stop'],
    ['brew/resume'],
    ['brew/extend', 'off'],
    ['timer/add', '0'],
    ['brew/confirm', 'add-malt'],
    ['brew/start'],
    ['schedule/get'],
    ['addition/ack', 'x'],
    ['power/set', '100'],
    ['brew/skip'],
  ];
  const names = kettles[0].engine.info().commands.filter((name) => name.includes('/'));
  const said = [];
  for (const kettle of kettles) for (const command of tries) said.push(await kettle.send(...command));
  const reasons = said.filter(({ status }) => status === 'error').map(({ reason, error }) => reason ?? error);
  t.ok(reasons.length > 35);
  t.same(
    reasons.filter((text) => names.some((name) => text.includes(name))),
    [],
  );
  t.match(await kettles[3].send('timer/set', '5'), {
    reason: /a brew is in progress\. Add minutes/,
    error: /instead\. timer\/add does that\.$/,
  });
});
