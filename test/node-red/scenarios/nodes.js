// The four nodes, on a Mosquitto that wants a password.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { SCHEDULE } from '../support/kettled.js';
import { freePort, launch, until } from '../support/processes.js';

const PASSWORD = 'mash-paddle-42';
const WATCHERS = {
  whole: { type: 'kettled-state' },
  stage: { type: 'kettled-state', field: 'stage' },
  prompt: { type: 'kettled-state', field: 'prompt.id', sendAtStart: false },
  mode: { type: 'kettled-state', field: 'mode', nullWhenOffline: true },
  misspelt: { type: 'kettled-state', field: 'temprature' },
  plan: { type: 'kettled-state', topic: 'plan', field: 'steps.0.status' },
  availability: { type: 'kettled-state', topic: 'availability' },
  prompts: { type: 'kettled-event', types: ['prompt'] },
  events: { type: 'kettled-event', types: [] },
};

/** Each watcher feeds a debug node, and /send goes through a command node. */
function testFlow(connection) {
  const command = { type: 'kettled-command', connection: 'connection', payload: 'payload', payloadType: 'msg' };
  const change = (id, rules, next) => ({
    id,
    type: 'change',
    rules: Object.entries(rules).map(([p, to]) => ({ t: 'set', p, pt: 'msg', to, tot: 'jsonata' })),
    wires: [[next]],
  });
  const nodes = [
    ...Object.entries(WATCHERS).flatMap(([id, node]) => [
      { id, connection: 'connection', ...node, wires: [[`${id}-out`]] },
      { id: `${id}-out`, type: 'debug', active: true, tosidebar: true, complete: 'payload' },
    ]),
    { id: 'in', type: 'http in', url: '/send', method: 'post', wires: [['unpack']] },
    change('unpack', { topic: 'payload.command', payload: 'payload.payload' }, 'command'),
    { id: 'command', ...command, timeout: connection.timeout ?? 60, wires: [['pack'], ['pack']] },
    change('pack', { payload: '{ "data": payload, "error": error, "warning": warning }' }, 'out'),
    { id: 'out', type: 'http response' },
    { id: 'button', type: 'inject', props: [], wires: [['unwired']] },
    { id: 'unwired', ...command, command: 'brew/skip', payloadType: 'none', wires: [[], []] },
    { id: 'catch', type: 'catch', scope: ['unwired'], wires: [['caught', 'reason']] },
    { id: 'caught', type: 'debug', active: true, tosidebar: true, complete: 'error.message' },
    { id: 'reason', type: 'debug', active: true, tosidebar: true, complete: 'reason' },
  ];
  const { url, kettledId, credentials } = connection;
  return [
    { id: 'tab', type: 'tab' },
    { id: 'connection', type: 'kettled-connection', url, kettledId, credentials },
    ...nodes.map((node) => ({ ...node, z: 'tab', x: 0, y: 0 })),
  ];
}

export default async function ({ check, folder, keep, ...start }) {
  const port = await freePort();
  const [accounts, config] = [join(folder, 'accounts'), join(folder, 'mosquitto.conf')];
  execFileSync('mosquitto_passwd', ['-b', '-c', accounts, 'brewer', PASSWORD]);
  writeFileSync(config, `user ${userInfo().username}\nlistener ${port} 127.0.0.1\npassword_file ${accounts}\n`);
  const startBroker = () => keep(launch('mosquitto', ['-c', config], /running/));
  const broker = await startBroker();
  const startKettled = () => start.kettled({ broker: `mqtt://brewer:${PASSWORD}@127.0.0.1:${port}` });
  const red = await start.nodeRed();
  let kettled = await startKettled();

  const right = { url: `mqtt://127.0.0.1:${port}`, kettledId: 'brewery' };
  const signIn = (password) => ({ ...right, credentials: { user: 'brewer', password } });
  const says = (id, text) => until(`${id} to say ${text}`, () => red.status(id) === text);
  const sent = (id) => red.shown(`${id}-out`);
  const sends = (id, value) => until(`${id} to send ${value}`, () => sent(id).at(-1) === value);
  const forget = () => (red.debug.length = 0);
  const send = async (command, payload) => {
    const request = { method: 'POST', headers: { 'content-type': 'application/json' } };
    return (await fetch(`${red.url}/send`, { ...request, body: JSON.stringify({ command, payload }) })).json();
  };
  const NULL = '(undefined)';

  await check("a wrong address, password or id is named in the nodes' status", async () => {
    await red.deploy(testFlow({ ...right, url: 'kettle:1883' }));
    await says('stage', 'connection not set up');
    assert.equal((await send('stop')).error.code, 'offline');
    await red.deploy(testFlow(signIn('wrong')));
    await says('command', 'user or password refused');
    await red.deploy(testFlow({ ...signIn(PASSWORD), kettledId: 'garage' }));
    await says('events', 'no kettled with the id garage');
  });

  await check('the password is a credential, and stays out of the flows', async () => {
    forget();
    await red.deploy(testFlow(right));
    await sends('stage', 'idle');
    const files = ['flows.json', 'flows_cred.json'].map((name) => readFileSync(join(red.folder, name), 'utf8'));
    const exported = await (await fetch(`${red.url}/flows`)).text();
    assert.ok([...files, exported, red.child.output].every((text) => !text.includes(PASSWORD)));
  });

  await check('a state node sends its field only when that changes', async () => {
    await kettled.send('schedule/set', SCHEDULE);
    await kettled.step(10);
    await kettled.send('brew/start');
    await kettled.send('brew/confirm');
    await sends('stage', 'prime');
    await until('the whole state', () => JSON.parse(sent('whole').at(-1)).stage === 'prime');
    assert.deepEqual(sent('stage'), ['idle', 'prepare', 'prime']);
    assert.deepEqual(sent('prompt'), ['water', NULL]);
    assert.deepEqual([red.status('misspelt'), sent('misspelt')], ['state has no temprature', []]);
  });

  await check('an event node sends only its types', () => {
    const types = (id) => sent(id).map((event) => JSON.parse(event).type);
    assert.deepEqual([types('prompts'), types('events')], [['prompt'], ['stage', 'prompt', 'stage']]);
  });

  await check('the plan is followed, and a running brew is edited by a path and a number', async () => {
    assert.deepEqual(sent('plan').slice(-3), ['waiting', 'now', 'done']);
    assert.equal((await send('brew/edit/boil.minutes', 15)).data.boil.minutes, 15);
  });

  await check('objects, bare values and paths are all answered', async () => {
    await kettled.send('brew/abort');
    assert.equal((await send('manual/start', { target: 50 })).error, undefined);
    assert.equal((await send('target/set', '122F')).error, undefined);
    assert.equal((await send('pump/set', false)).error, undefined);
    assert.equal((await send('settings/set/boil.power', 0)).error, undefined);
    assert.equal((await send('power/set', 60)).error, undefined);
    assert.equal((await send('power/set', null)).error, undefined);
    assert.equal((await kettled.state()).powerLimit, null);
    assert.equal((await send('settings/get')).data.boil.power, 0);
    assert.equal((await send('state/get')).data.target, 50);
  });

  await check('each of many commands at once gets its own reply', async () => {
    const targets = Array.from({ length: 30 }, (_, index) => 1000 + index);
    const replies = await Promise.all(targets.map((temperature) => send('target/set', { temperature })));
    replies.forEach(({ error }, index) => assert.match(error.message, new RegExp(`${targets[index]}`)));
  });

  await check('errors come out of the second output, or reach a Catch node', async () => {
    assert.equal((await send('brew/pause')).error.code, 'wrong-state');
    assert.equal((await send('brew/faster')).error.code, 'unknown-command');
    for (const name of ['brew/#', '', 7]) assert.equal((await send(name)).error.code, 'invalid');
    await red.press('button');
    assert.match(await until('the Catch node', () => red.shown('caught')[0]), /brew/i);
  });

  await check("a refusal's reason names no command", async () => {
    const { message, reason } = (await send('brew/pause')).error;
    assert.equal(message, `${reason} Send stop.`);
    assert.equal(await until('the Catch node', () => red.shown('reason')[0]), reason);
  });

  await check('after every kind of redeploy, each value comes once', async () => {
    for (const type of ['full', 'flows', 'nodes']) {
      forget();
      const flow = testFlow(right);
      flow.find(({ id }) => id === 'stage').name = type;
      await red.deploy(flow, type);
      await sends('stage', 'manual');
      await kettled.send('stop');
      await sends('stage', 'idle');
      await kettled.send('manual/start', { target: 50 });
      await sends('stage', 'manual');
      assert.deepEqual(sent('stage'), ['manual', 'idle', 'manual']);
      assert.ok(!sent('availability').includes('offline'));
    }
  });

  await check('a broker restart is survived, and a command sent meanwhile is never delivered', async () => {
    forget();
    await broker.stop();
    await sends('mode', NULL);
    assert.equal((await send('heater/set', { heater: 'primary', on: true })).error.code, 'offline');
    await startBroker();
    await sends('mode', 'manual');
    assert.deepEqual([sent('availability'), sent('stage')], [['offline', 'online'], []]);
    assert.equal((await send('state/get')).data.manual.primary, false);
  });

  await check('a kettled that hangs gives a timeout', async () => {
    await red.deploy(testFlow({ ...right, timeout: 0.5 }), 'nodes');
    kettled.child.signal('SIGSTOP');
    assert.equal((await send('state/get')).error.code, 'timeout');
  });

  await check("a sync is waited for beyond the node's timeout", async () => {
    const syncing = send('recipe/sync');
    for (const command of ['state/get', 'plan/get']) assert.equal((await send(command)).error.code, 'timeout');
    kettled.child.signal('SIGCONT');
    assert.match((await syncing).error.reason, /Brewfather is not set up/);
  });

  await check('the state that a dead kettled left on the broker is withheld', async () => {
    await kettled.stop();
    await says('stage', 'kettled offline');
    forget();
    await red.deploy(testFlow(right));
    await says('stage', 'kettled offline');
    kettled = await startKettled();
    await sends('stage', 'idle');
    assert.deepEqual(sent('stage'), ['idle']);
  });

  await check('a change that could not be stored comes with its warning', async () => {
    const data = join(folder, 'data');
    renameSync(data, `${data}-lost`);
    writeFileSync(data, 'a file where the folder was');
    const { error, warning } = await send('settings/set/boil.power', 70);
    assert.equal(error, undefined);
    assert.match(warning, /not stored/);
  });
}
