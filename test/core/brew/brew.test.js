import t from 'tap';
import { NOTHING_ON, PALE_ALE, brewingAt, relay, startKettle } from '../../helpers/kettle.js';

const stages = ({ events }) => events.filter(({ type }) => type === 'stage').map(({ stage }) => stage);
const ofType = ({ events }, type) => events.filter((event) => event.type === type);
const running = ({ state }) => state.timer?.state === 'running';
const refusal = async (kettle, name, payload) => (await kettle.send(name, payload)).code;
const BOIL_ONLY = { boil: PALE_ALE.boil };

/** A kettle whose one rest at 66 °C has just begun, with readings from the test. */
async function atRest(options = {}) {
  const kettle = await startKettle({ schedule: { ...PALE_ALE, strike: 66 }, ...options });
  await kettle.ok('brew/start');
  await kettle.brewUntil('rest', { probes: { kettle: 66 } });
  return kettle;
}

async function resting(options) {
  const kettle = await atRest(options);
  await kettle.brewUntil(running, { probes: { kettle: 66 } });
  return kettle;
}

t.test('a brew with every option goes through each stage and prompt in order', async (t) => {
  const kettle = await startKettle({
    settings: { sparge: { enabled: true, controlled: true }, mash: { skipIodine: false }, whirlpool: { when: 'hot' } },
    schedule: {
      ...PALE_ALE,
      strike: 58,
      rests: [
        { temperature: 55, minutes: 5 },
        { temperature: 66, minutes: 20 },
      ],
      mashAdditions: [{ name: 'Gypsum', grams: 4 }],
      firstWortAdditions: [{ name: 'Saaz' }],
      hopStands: [
        ...PALE_ALE.hopStands,
        {
          start: 70,
          keep: 65,
          additions: [
            { name: 'Late', minutes: 5 },
            { name: 'Early', minutes: 15 },
          ],
        },
      ],
    },
  });
  await kettle.ok('brew/start', { delayMinutes: 30 });
  await kettle.brewUntil('done');
  t.same(
    stages(kettle),
    'prepare prime delay strike dough-in rest rest iodine mash-out malt-out to-boil boil chill hop-stand chill hop-stand whirlpool cool done'.split(
      ' ',
    ),
  );
  t.same(
    ofType(kettle, 'prompt').map(({ id }) => id),
    'water sparge-water add-malt iodine remove-malt chill chill whirlpool cool finish'.split(' '),
  );
  t.same(
    ofType(kettle, 'addition').map(({ name }) => name),
    ['Gypsum', 'Saaz', 'Magnum', 'Cascade', 'Mosaic', 'Citra', 'Early', 'Late'],
  );
  t.same(
    ofType(kettle, 'addition-soon').map(({ name }) => name),
    ['Magnum', 'Cascade', 'Mosaic', 'Citra', 'Early', 'Late'],
  );
  t.match(kettle.state, { mode: 'idle', session: null, alarms: [] });
  t.ok(Math.abs(kettle.state.temperature - 20) < 0.2);
  t.equal(ofType(kettle, 'done').length, 1);
  t.same(kettle.errors, []);
  await kettle.ok('brew/start');
  await kettle.brewUntil('strike');
  t.ok(kettle.state.temperature < 16, 'the next simulated brew starts with fresh water');
});

t.test('a cool whirlpool follows cooling, and each of the last prompts can be skipped', async (t) => {
  const kettle = await brewingAt('done', {
    settings: { whirlpool: { when: 'cool' } },
    answers: { chill: 'skip', cool: 'skip', whirlpool: 'skip' },
  });
  t.same(stages(kettle).slice(-5), ['chill', 'hop-stand', 'cool', 'whirlpool', 'done']);
  t.ok(kettle.state.temperature > 80);
});

t.test('boil only, mash only and a rig with no pump leave out what they lack', async (t) => {
  const boilOnly = await brewingAt('done', { schedule: BOIL_ONLY, fittings: { primary: relay(2400) } });
  t.same(stages(boilOnly), ['prepare', 'to-boil', 'boil', 'cool', 'done']);
  const noBoil = await brewingAt('done', {
    schedule: { mashOut: PALE_ALE.mashOut, boil: { minutes: 0, additions: [{ name: 'Honey', minutes: 0 }] } },
  });
  t.same(stages(noBoil), ['prepare', 'prime', 'strike', 'dough-in', 'mash-out', 'malt-out', 'cool', 'done']);
  t.match(ofType(noBoil, 'addition'), [{ name: 'Honey' }]);
});

t.test('a rest waits a minute for the malt, and one reading never starts its timer', async (t) => {
  const kettle = await atRest();
  kettle.step(55, { kettle: 66 });
  t.match(kettle.state, { timer: { state: 'waiting', remainingSeconds: 3600, endsAt: null }, summary: /settle/ });
  kettle.step(10, { kettle: 65 });
  kettle.step(1, { kettle: 66 });
  kettle.step(4, { kettle: null });
  t.match(kettle.state, { timer: { state: 'waiting' }, summary: /heating to 66 °C/ });
  kettle.step(6, { kettle: 65.7 });
  t.equal(kettle.state.timer.state, 'running');
  const { endsAt } = kettle.state.timer;
  kettle.step(61.3, { kettle: 66 });
  t.equal(kettle.state.timer.endsAt, endsAt);
});

t.test('a mash that is too hot waits and says so, unless the brewer goes on', async (t) => {
  const kettle = await atRest();
  kettle.step(300, { kettle: 68.5 });
  t.match(kettle.state, { timer: { state: 'waiting' }, summary: /too hot.*cool to 66/, power: 0 });
  t.match(ofType(kettle, 'warning'), [{ id: 'too-hot' }]);
  await kettle.ok('timer/start');
  t.match(kettle.state, { timer: { state: 'running' }, summary: /holding/ });
  t.equal(await refusal(kettle, 'timer/start'), 'wrong-state');

  const hot = await brewingAt('strike', { probes: { kettle: 75 } });
  hot.step(120, { kettle: 75 });
  t.match(hot.state, { stage: 'strike', prompt: null, summary: /too hot/ });
  hot.step(10, { kettle: 73.4 });
  t.equal(hot.prompt, 'add-malt');
});

t.test('a pause stops timer, heat and pump in the mash, and the timer alone in the boil', async (t) => {
  const kettle = await resting();
  const before = kettle.state.timer.remainingSeconds;
  await kettle.ok('brew/pause');
  t.match(kettle.step(120, { kettle: 64 }), { primary: 0, pump: 0 });
  t.match(kettle.state, {
    paused: true,
    summary: /paused/,
    timer: { state: 'paused', remainingSeconds: before, endsAt: null },
  });
  t.equal(await refusal(kettle, 'pump/set', 'on'), 'wrong-state');
  await kettle.ok('brew/resume');
  t.equal(kettle.step(10, { kettle: 64 }).pump, 10);
  t.equal(kettle.state.timer.remainingSeconds, before, 'it has cooled, and is reheated first');
  kettle.step(13, { kettle: 66 });
  t.equal(kettle.state.timer.remainingSeconds, before - 10);
  t.equal(await refusal(kettle, 'brew/resume'), 'wrong-state');

  const boiling = await brewingAt('boil');
  await boiling.ok('brew/pause');
  t.ok(Math.abs(boiling.step(100).primary - 85) < 1);
  t.match(boiling.state, { boiling: true, timer: { state: 'paused', remainingSeconds: 3599 } });
});

t.test('an extended rest counts up until it is let go', async (t) => {
  for (const [name, payload] of [['brew/skip'], ['brew/extend', 'false']]) {
    const kettle = await resting();
    await kettle.ok('brew/extend');
    kettle.step(4000, { kettle: 66 });
    t.match(kettle.state, {
      stage: 'rest',
      extended: true,
      summary: /extended/,
      timer: { state: 'overtime', remainingSeconds: 0 },
    });
    await kettle.ok(name, payload);
    t.match(kettle.state, { stage: 'mash-out', extended: false });
  }
  t.equal(await refusal(await brewingAt('strike'), 'brew/extend'), 'wrong-state');
});

t.test('the iodine test waits, times out, or extends the last rest', async (t) => {
  const waits = await brewingAt('iodine', { settings: { mash: { skipIodine: false } } });
  t.ok(waits.step(3600).primary > 0);
  t.match(waits.state, { prompt: { id: 'iodine' }, timer: null, target: 66 });
  await waits.ok('brew/confirm', 'extend');
  waits.step(600);
  t.match(waits.state, { stage: 'rest', target: 66, timer: { state: 'overtime', elapsedSeconds: 600 } });
  await waits.ok('brew/skip');
  t.equal(waits.stage, 'mash-out');

  const timed = await brewingAt('iodine', { settings: { mash: { skipIodine: false, iodineMinutes: 2 } } });
  timed.step(119);
  t.equal(timed.prompt, 'iodine');
  timed.step(1);
  t.match(timed.state, { stage: 'mash-out', prompt: null });
});

t.test('at altitude the plateau is announced, starts the boil and brings in the boil power', async (t) => {
  const kettle = await brewingAt('boil', { schedule: BOIL_ONLY, kettle: { boilsAt: 93.4 } });
  t.match(ofType(kettle, 'reached'), [{ plateau: true, text: /93.4 °C/ }]);
  t.ok(Math.abs(kettle.step(600).primary - 510) < 2);
  await kettle.ok('stop');
  kettle.step(900);
  await kettle.ok('brew/confirm', 'resume');
  t.match(kettle.state, { timer: { state: 'waiting', remainingSeconds: 2999 }, power: 100 });
  await kettle.brewUntil('done');
  t.same(
    ofType(kettle, 'addition').map(({ name }) => name),
    ['Magnum', 'Cascade', 'Mosaic'],
  );
});

t.test('a kettle that creeps to the boil, or whose wort is falling, has no plateau', async (t) => {
  for (const perMinute of [0.12, -0.3]) {
    const kettle = await brewingAt('to-boil', { schedule: BOIL_ONLY, probes: { kettle: 94 } });
    for (let second = 0; second < 290; second++) kettle.step(1, { kettle: 94 + (perMinute * second) / 60 });
    t.equal(kettle.stage, 'to-boil');
  }
});

t.test('a boil started by hand keeps full power until it really boils', async (t) => {
  const early = await brewingAt('to-boil', { schedule: BOIL_ONLY, kettle: { boilsAt: 95 } });
  await early.ok('timer/start');
  t.match(early.state, { stage: 'boil', power: 100, timer: { state: 'running' } });
  await early.ok('brew/extend');
  await early.brewUntil(({ state }) => state.boiling);
  t.ok(early.state.temperature > 94.9);

  const seen = await brewingAt(({ state }) => state.temperature > 96, { schedule: BOIL_ONLY });
  await seen.ok('timer/start');
  t.equal(seen.state.power, 85);
});

t.test('a target below the boil holds there, and one above it puts the boil off', async (t) => {
  const kettle = await brewingAt('to-boil', { schedule: BOIL_ONLY });
  await kettle.ok('target/set', '90');
  kettle.step(2700);
  await kettle.ok('buzzer/silence');
  kettle.step(2700);
  t.match(kettle.state, { stage: 'to-boil', summary: /holding 90 °C/ });
  t.ok(Math.abs(kettle.state.temperature - 90) < 0.5);
  await kettle.ok('target/set', '99.8');
  await kettle.brewUntil('boil');
  t.ok(kettle.state.temperature >= 99.8);
});

t.test('target and pump overrides last until the step ends', async (t) => {
  const kettle = await resting();
  await kettle.ok('target/set', '"154F"');
  await kettle.ok('pump/set', { on: false });
  t.match(kettle.state, { target: 67.778, outputs: { pump: false } });
  t.match(await kettle.send('target/set', '100'), { code: 'invalid', error: /Fahrenheit/ });
  await kettle.ok('brew/skip');
  t.match(kettle.state, { target: 76, outputs: { pump: true } });
  t.equal(await refusal(await brewingAt('prime'), 'target/set', '60'), 'wrong-state');
});

t.test('additions come to the second, stay due until acknowledged, and survive a skip', async (t) => {
  const kettle = await brewingAt('boil');
  const startedAt = ofType(kettle, 'timer').at(-1).at;
  t.equal(await refusal(kettle, 'addition/ack', 'boil-2'), 'wrong-state');
  t.equal(await refusal(kettle, 'addition/ack', 'nope'), 'not-found');
  kettle.step(3100);
  t.same(
    ofType(kettle, 'addition').map(({ at }) => at - startedAt),
    [0, 3000],
  );
  t.match(ofType(kettle, 'addition-soon').at(-1), { at: startedAt + 2940, id: 'boil-2', text: /Cascade, 30 g/ });
  t.same(await kettle.ok('addition/ack', 'boil-2'), { added: ['boil-2'] });
  await kettle.ok('brew/skip');
  t.same(
    kettle.state.additions.map(({ status }) => status),
    ['due', 'added', 'due', 'waiting'],
  );
  t.same(await kettle.ok('addition/ack'), { added: ['boil-1', 'boil-3'] });
});

t.test('flame-out additions wait for the end of an extended boil', async (t) => {
  const kettle = await brewingAt('boil');
  await kettle.ok('brew/extend');
  kettle.step(4000);
  t.equal(kettle.state.additions[2].status, 'waiting');
  await kettle.ok('brew/skip');
  t.equal(kettle.state.additions[2].status, 'due');
});

t.test('a stand heats only to keep its floor, and never boils', async (t) => {
  const kettle = await brewingAt('hop-stand', {
    schedule: { ...BOIL_ONLY, hopStands: [{ start: 100, keep: 100, additions: [{ name: 'A', minutes: 30 }] }] },
  });
  t.notOk(stages(kettle).includes('chill'));
  t.equal(kettle.step(60).primary, 0);
  kettle.step(1500);
  t.ok(kettle.state.temperature < 99 && kettle.state.temperature > 97);
});

t.test('wort that cools by itself starts its stand without an answer', async (t) => {
  const kettle = await brewingAt('chill', {
    schedule: { ...BOIL_ONLY, hopStands: [{ start: 99, keep: 80, additions: [{ name: 'A', minutes: 30 }] }] },
  });
  t.equal(kettle.step(600).primary, 0);
  t.match(kettle.state, { stage: 'hop-stand', prompt: null, target: 80 });
});

t.test('prompts refuse a stale or wrong answer, and water cannot be skipped', async (t) => {
  const kettle = await brewingAt('prepare', { settings: { sparge: { enabled: true } } });
  t.equal(await refusal(kettle, 'brew/skip'), 'wrong-state');
  t.equal(await refusal(kettle, 'brew/confirm', { prompt: 'add-malt' }), 'wrong-state');
  t.equal(await refusal(kettle, 'brew/confirm', 'maybe'), 'invalid');
  await kettle.ok('brew/confirm', 'water');
  t.match(await kettle.send('brew/confirm'), { code: 'invalid', error: /double tap/ });
  await kettle.ok('brew/confirm', 'no');
  t.equal(await refusal(kettle, 'brew/confirm'), 'wrong-state');
  t.equal(kettle.step(7200).sparge, 0);
});

t.test('stop switches everything off and asks; abort and discard end the brew for good', async (t) => {
  const kettle = await resting({ settings: { sparge: { enabled: true }, brew: { autoResumeMinutes: 60 } } });
  await kettle.ok('stop', '{nonsense');
  await kettle.ok('stop');
  t.same(kettle.step(60, { kettle: 66 }), NOTHING_ON);
  t.match(kettle.state, { stage: 'rest', summary: /interrupted/, prompt: { id: 'resume' } });
  for (const name of ['brew/skip', 'brew/resume', 'brew/pause', 'timer/start', 'brew/start'])
    t.equal(await refusal(kettle, name), 'wrong-state');
  t.equal(await refusal(kettle, 'brew/confirm'), 'invalid');
  const restarted = await kettle.powerCut();
  restarted.step(10);
  t.equal(restarted.prompt, 'resume', 'a stopped brew never resumes unasked');
  await restarted.ok('brew/confirm', 'discard');
  await kettle.ok('brew/abort');
  for (const ended of [kettle, restarted])
    t.match((await ended.powerCut()).state, { mode: 'idle', stage: 'idle', prompt: null });
});

t.test('after a power cut the brew is as it was', async (t) => {
  const kettle = await resting({
    settings: { sparge: { enabled: true } },
    schedule: { ...PALE_ALE, strike: 66, mashAdditions: [{ name: 'Salt' }] },
  });
  await kettle.ok('target/set', '66.2');
  await kettle.ok('brew/extend');
  kettle.step(104, { kettle: 66.2 });
  const before = kettle.state;
  const after = await kettle.powerCut();
  t.same(after.step(30, { kettle: 66.2 }), NOTHING_ON);
  await after.ok('brew/confirm', { prompt: 'resume' });
  t.match(after.state, {
    session: before.session,
    target: 66.2,
    extended: true,
    additions: before.additions,
    sparge: { target: null },
    timer: { state: 'running' },
  });
  const lost = after.state.timer.remainingSeconds - before.timer.remainingSeconds;
  t.ok(lost >= 0 && lost <= 15);

  const cooled = await kettle.powerCut();
  await cooled.ok('brew/confirm', 'resume');
  t.ok(cooled.step(30, { kettle: 60 }).primary > 29.9);
  t.match(cooled.state, {
    summary: /reheating/,
    timer: { state: 'waiting', remainingSeconds: after.state.timer.remainingSeconds },
  });
  cooled.step(20, { kettle: 66 });
  t.equal(cooled.state.timer.state, 'running');
});

t.test('a power cut keeps an open prompt, a pause and a delay', async (t) => {
  const resumed = async (kettle) => {
    const after = await kettle.powerCut();
    await after.ok('brew/confirm', 'resume');
    return after.state;
  };
  t.match(await resumed(await brewingAt('dough-in')), { prompt: { id: 'add-malt' } });
  const paused = await resting();
  await paused.ok('brew/pause');
  t.match(await resumed(paused), { paused: true, outputs: { pump: false } });
  const delayed = await startKettle({ schedule: PALE_ALE });
  await delayed.ok('brew/start', '90');
  await delayed.brewUntil('delay');
  t.match(await resumed(delayed), { stage: 'delay', timer: { remainingSeconds: 5400 } });
});

t.test('a brew resumes unasked only after an outage known to be short', async (t) => {
  const kettle = await resting({ settings: { brew: { autoResumeMinutes: 5 } } });
  t.equal((await kettle.powerCut()).prompt, null);
  const stored = JSON.parse(kettle.store.texts.get('session'));
  kettle.store.texts.set('session', JSON.stringify({ ...stored, timeKnown: false }));
  t.equal((await kettle.powerCut()).prompt, 'resume');
});

t.test('an alarm holds the rest, which goes on once heat is back', async (t) => {
  const kettle = await resting();
  kettle.step(10, { kettle: null });
  const { remainingSeconds } = kettle.state.timer;
  kettle.step(300, { kettle: null });
  t.match(kettle.state, {
    summary: /held off/,
    timer: { state: 'paused', remainingSeconds },
    estimate: { endSeconds: null },
  });
  kettle.step(120, { kettle: 66 });
  t.equal(kettle.state.timer.state, 'running');
});

t.test('setting the time of day moves no timer', async (t) => {
  const kettle = await resting();
  const { remainingSeconds } = kettle.state.timer;
  await kettle.ok('time/set', '2030-01-01T00:00:00Z');
  t.match(kettle.state.timer, { remainingSeconds, endsAt: /^2030-01-01T0[01]:/ });
  t.same(await kettle.ok('time/set', { time: 1900000000 }), { time: '2030-03-17T17:46:40.000Z' });
  t.equal(await refusal(kettle, 'time/set', 'noon'), 'invalid');
});

t.test('strike water is ready by the time asked for', async (t) => {
  const kettle = await brewingAt('done');
  await kettle.ok('time/set', new Date(2030, 0, 1, 22, 0).toISOString());
  t.equal(await refusal(kettle, 'brew/start', { readyAt: '2029-01-01T07:00' }), 'invalid');
  t.equal(await refusal(kettle, 'brew/start', { readyAt: '07:00', delayMinutes: 5 }), 'invalid');
  await kettle.ok('brew/start', { readyAt: '07:00' });
  await kettle.brewUntil('dough-in');
  const earlyMinutes = (new Date(2030, 0, 2, 7, 0) - kettle.engine.clock.wallMs()) / 60_000;
  t.ok(earlyMinutes >= 0 && earlyMinutes < 15, `${earlyMinutes} minutes early`);
});

t.test("the slow start of a first ramp is not taken for the kettle's pace", async (t) => {
  const kettle = await brewingAt('strike');
  const promised = Array.from(
    { length: 180 },
    () => (kettle.step(1), kettle.seconds + kettle.state.estimate.targetSeconds),
  );
  await kettle.brewUntil('dough-in');
  t.ok(Math.max(...promised) < 1.5 * kettle.seconds, `${Math.max(...promised)} s for ${kettle.seconds}`);
});

t.test('the estimates come true to a tenth', async (t) => {
  const kettle = await brewingAt(({ state }) => state.temperature > 45);
  const [{ estimate }, at] = [kettle.state, kettle.seconds];
  const error = (seconds) => Math.abs(kettle.seconds - at - seconds) / seconds;
  t.equal(estimate.targetSeconds, estimate.promptSeconds);
  await kettle.brewUntil('dough-in');
  t.ok(error(estimate.promptSeconds) < 0.1, `prompt: ${error(estimate.promptSeconds)}`);
  await kettle.brewUntil('done');
  t.ok(error(estimate.endSeconds) < 0.1, `end: ${error(estimate.endSeconds)}`);
});

t.test('a brew is stored every 15 s of a timer, and an idle kettle never', async (t) => {
  const kettle = await resting();
  const savesIn = (seconds) => {
    const before = kettle.store.saves.length;
    kettle.step(seconds, { kettle: 66 });
    return kettle.store.saves.length - before;
  };
  t.equal(savesIn(601), 40);
  await kettle.ok('brew/abort');
  t.equal(savesIn(3600), 0);
});
