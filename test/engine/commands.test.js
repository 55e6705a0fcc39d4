import t from 'tap';
import { RATE_LIMIT, bindMqtt } from '../../dist/service/engine/mqtt.js';
import { PALE_ALE, brewingAt, fakeLink, startKettle } from '../helpers/kettle.js';

const withRest = (rest) => ({ ...PALE_ALE, rests: [rest] });
const stand = (start, keep) => ({ start, keep, additions: [{ name: 'A', minutes: 5 }] });

t.test('bad input is refused with its cause, and changes nothing', async (t) => {
  const kettle = await startKettle({ schedule: PALE_ALE });
  const snapshot = () =>
    JSON.stringify([kettle.state, kettle.engine.settings(), kettle.engine.schedule(), [...kettle.store.texts]]);
  const before = snapshot();
  const cases = [
    ['brew/stat', '', 'unknown-command', /brew\/start/],
    ['constructor', '', 'unknown-command', /info topic/],
    ['brew/pause', '', 'wrong-state', /No brew is in progress/],
    ['brew/start', '{"delayMinutes":', 'invalid', /not valid JSON/],
    ['brew/start', { delay: 5 }, 'invalid', /no field "delay"/],
    ['brew/start', '-5', 'invalid', /delayMinutes must be a number from 0/],
    ['brew/abort', '[1]', 'invalid', /empty payload/],
    ['manual/start', {}, 'invalid', /target is missing/],
    ['manual/start', { target: 152 }, 'invalid', /"152F"/],
    ['manual/start', { target: null }, 'invalid', /target must be/],
    [
      'settings/set',
      { boil: { power: 50, temperature: 130 } },
      'invalid',
      /boil.temperature must be from 80 to 120 °C.*not 130/,
    ],
    ['settings/set', { boil: { power: 50 }, boll: {} }, 'invalid', /no setting "boll".*boil/],
    ['settings/set', '{"__proto__":{"x":1}}', 'invalid', /no setting "__proto__"/],
    ['settings/set', { boil: 5 }, 'invalid', /boil is a group.*power/],
    ['settings/set', '42', 'invalid', /takes JSON/],
    ['settings/set/boil.power', '', 'invalid', /boil.power must be a number/],
    ['settings/set/boil.pwr', '5', 'invalid', /boil has: temperature, power, detect/],
    ['settings/set/probes.offsets.pipe', '1', 'invalid', /kettle, sparge/],
    ['settings/set/control.pid.primary.kp', '1e999', 'invalid', /0 or more/],
    ['settings/set', `{"a":"${'x'.repeat(2 ** 20)}"}`, 'too-large', /1 MiB/],
    ['settings/set', `${'{"boil":'.repeat(50_000)}1${'}'.repeat(50_000)}`, 'invalid', /no setting/],
    ['schedule/set', '{"boil":', 'invalid', /./],
    ['schedule/set', withRest({ temperature: 152, minutes: 60 }), 'invalid', /rests.0.temperature/],
    ['schedule/set', withRest({ temperature: 66 }), 'invalid', /rests.0.minutes is missing/],
    ['schedule/set', { boil: { minutes: 0 } }, 'invalid', /nothing to brew/],
    [
      'schedule/set',
      { boil: { minutes: 5, additions: [{ name: 'A', minutes: 6 }] } },
      'invalid',
      /longer than the boil/,
    ],
    ['schedule/set', { ...PALE_ALE, hopStands: [stand(70, 75)] }, 'invalid', /keep must be at most its start/],
    ['schedule/set', { ...PALE_ALE, hopStands: [stand(70, 65), stand(80, 78)] }, 'invalid', /hottest stand first/],
    ['schedule/set', { ...PALE_ALE, hopStands: [{ start: 70, additions: [] }] }, 'invalid', /is empty/],
    ['schedule/set/rests.4.minutes', '5', 'not-found', /rests.0.temperature/],
    ['schedule/set/rests.length', '0', 'not-found', /no value/],
    ['schedule/set/boil.minutes', '30', 'invalid', /longer than the boil/],
    ['sim/step', { seconds: 1, probes: { pipe: 20 } }, 'invalid', /no field "pipe"/],
    ['probe/name', { address: '28-0', name: 'a' }, 'not-found', /1-Wire/],
  ];
  for (const [name, payload, code, error] of cases)
    t.match(await kettle.send(name, payload), { status: 'error', code, error }, `${name} ${error}`);
  t.equal(snapshot(), before);
  t.same(kettle.errors, []);
});

t.test('values are read as people and their tools send them', async (t) => {
  const kettle = await startKettle({
    schedule: { rests: [{ temperature: '66,5 °C', minutes: '60' }], boil: { minutes: 60 } },
  });
  t.match(await kettle.ok('schedule/get'), { strike: 66.5, mashOut: null, hopStands: [] });
  t.match(await kettle.ok('schedule/set/rests.0.temperature', '152F'), { rests: [{ temperature: 66.667 }] });
  t.match(await kettle.ok('schedule/set/name', '123'), { name: '123' });
  await kettle.ok('settings/set/probes.offsets.kettle', '"-0.9F"');
  await kettle.ok('settings/set/boil.detect', 'OFF');
  await kettle.ok('settings/set/power.budgetWatts', '5000');
  await kettle.ok('settings/set/power.budgetWatts', 'null');
  await kettle.ok('settings/set', '\ufeff{"boil":{"temperature":"208.4 °F"},"transaction":1}');
  const restarted = await kettle.powerCut();
  t.match(await restarted.ok('settings/get'), {
    probes: { offsets: { kettle: -0.5 } },
    boil: { detect: false, temperature: 98 },
    power: { budgetWatts: null },
  });
  t.match(await restarted.ok('schedule/get'), { name: '123' });
});

t.test('a transaction is echoed, in errors too', async (t) => {
  const kettle = await startKettle();
  for (const [name, payload] of [
    ['state/get'],
    ['nope'],
    ['brew/pause'],
    ['stop'],
    ['schedule/set', PALE_ALE],
    ['settings/set', { x: 1 }],
  ]) {
    t.same((await kettle.send(name, { ...payload, transaction: { n: 7 } })).transaction, { n: 7 }, name);
  }
});

t.test('a brew keeps its schedule', async (t) => {
  t.match(await (await brewingAt('strike')).send('schedule/set', PALE_ALE), {
    code: 'wrong-state',
    error: /brew\/abort/,
  });
});

async function bound(options) {
  const link = fakeLink();
  const feature = (service) => (bindMqtt(service, link, (topic) => topic.startsWith('mine/')), {});
  const kettle = await startKettle({ link, features: [feature], ...options });
  const on = (subtopic) =>
    link.published
      .filter(({ topic }) => topic === `kettled/brewery/${subtopic}`)
      .map(({ payload }) => JSON.parse(payload));
  const deliver = async (name, payload, more) => {
    link.deliver(`kettled/brewery/cmd/${name}`, payload, more);
    await new Promise(setImmediate);
  };
  return { kettle, link, on, deliver };
}

t.test('a retained command is not carried out', async (t) => {
  const { kettle, deliver } = await bound({ schedule: PALE_ALE });
  await deliver('brew/start', '', { retained: true });
  t.equal(kettle.stage, 'idle');
});

t.test('a reply goes to a response topic only where that is allowed', async (t) => {
  const { link, deliver } = await bound();
  for (const responseTopic of ['mine/1', 'kettled/brewery/state']) await deliver('brew/pause', '', { responseTopic });
  t.same(
    link.published.filter(({ payload }) => payload.includes('wrong-state')).map(({ topic }) => topic),
    ['kettled/brewery/reply/brew/pause', 'mine/1', 'kettled/brewery/reply/brew/pause'],
  );
});

t.test('a flood is limited, but never stop', async (t) => {
  const now = t.capture(performance, 'now', () => 0);
  const { link, on, deliver } = await bound();
  for (let count = 0; count < RATE_LIMIT.burst + 5; count++) link.deliver('kettled/brewery/cmd/settings/get');
  await deliver('stop');
  now.restore();
  t.equal(on('reply/settings/get').filter(({ code }) => code === 'rate-limited').length, 5);
  t.match(on('reply/stop'), [{ status: 'ok' }]);
});

t.test('additions that fell due while the broker was away are announced when it is back', async (t) => {
  const { kettle, link, on } = await bound({ schedule: { boil: PALE_ALE.boil } });
  await kettle.ok('brew/start');
  await kettle.brewUntil('boil');
  link.setConnected(false);
  kettle.step(3100);
  link.published.length = 0;
  link.setConnected(true);
  t.same(
    on('event').map(({ type, name }) => [type, name]),
    [['addition', 'Cascade']],
  );
  t.match(on('state'), [{ stage: 'boil', additions: [{ status: 'due' }, { status: 'due' }] }]);
  t.match(link.published.filter(({ retain }) => retain).at(-1), {
    topic: 'kettled/brewery/availability',
    payload: 'online',
  });
});

t.test('readings alone do not flood the state topic', async (t) => {
  const { kettle, on } = await bound();
  await kettle.ok('manual/start', { target: 90, heat: true });
  kettle.step(10);
  const before = on('state').length;
  kettle.step(600);
  t.equal(on('state').length, before);
});
