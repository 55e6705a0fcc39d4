import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pino from 'pino';
import t from 'tap';
import { openMqtt } from '../../dist/broker/open.js';
import { mayReplyTo } from '../../dist/broker/topics.js';
import { connectClient } from '../../dist/service/cli/client.js';
import { configSchema } from '../../dist/service/config/schema.js';
import { cliHere } from '../helpers/cli-here.js';
import { ANNA, certificate, cli, client, folder, GUEST, loginCode, open, ROOT, until } from './support.js';

const DISCOVERY = 'homeassistant/device/brewery/config';
const passwordIn = (lines) => /Password: ([\w-]+)/.exec(String(lines))?.[1];

t.test('the simulator needs no password, over MQTT 3.1, 3.1.1, 5 and WebSocket, and writes no secret', async (t) => {
  const kettle = await open(t, { mqtt: { host: undefined } });
  t.match(kettle.banner, [/127\.0\.0\.1.*no password/]);
  const ways = [{ protocolVersion: 3, protocolId: 'MQIsdp' }, {}, { protocolVersion: 5 }, { protocol: 'ws' }];
  for (const way of ways) {
    const user = await client(t, kettle, { ...way, filter: `${ROOT}reply/#` });
    user.publish(`${ROOT}cmd/stop`, '');
    t.match((await user.next(`${ROOT}reply/stop`)).text, '"ok"');
  }
  t.same(readdirSync(kettle.data), []);
  t.equal((await fetch(`http://127.0.0.1:${kettle.port}/`)).status, 426);
  const from = (origin) => loginCode(t, kettle, { protocol: 'ws', wsOptions: { origin } });
  t.equal(await from('http://localhost:1880'), 0);
  t.not(await from('https://shop.example'), 0, "another site's page cannot reach it through the browser");
  await t.rejects(open(t, { mqtt: { port: kettle.port } }), /^Port \d+ is in use[^\n]*--port[^\n]*$/);
});

t.test('real hardware gets a password that is shown once and stored hashed', async (t) => {
  const data = folder(t);
  const first = await open(t, { locked: true, data });
  const brewer = { username: 'brewer', password: passwordIn(first.banner) };
  t.equal(await loginCode(t, first, {}), 5);
  t.equal(await loginCode(t, first, { ...brewer, password: 'brewer' }), 4);
  t.equal(await loginCode(t, first, { username: brewer.password, password: 'swapped' }), 4);
  t.equal(await loginCode(t, first, { username: '$local', password: '' }), 4);
  t.equal(await loginCode(t, first, brewer), 0);
  await first.close();
  t.notMatch(first.logged.join() + first.clientFlags, brewer.password);
  t.equal(statSync(join(data, 'secrets')).mode & 0o777, 0o700);
  for (const name of ['accounts.json', 'local.json']) {
    const path = join(data, 'secrets', name);
    t.equal(statSync(path).mode & 0o777, 0o600);
    t.notMatch(readFileSync(path, 'utf8'), brewer.password);
  }

  const second = await open(t, { locked: true, data });
  t.equal(passwordIn(second.banner), undefined);
  t.equal(await loginCode(t, second, brewer), 0);
  const other = await open(t, { locked: true, data: folder(t) });
  t.not(passwordIn(other.banner), brewer.password);
});

t.test('the commands to try name an account that exists and may control', async (t) => {
  t.match((await open(t, { locked: true })).clientFlags, `-u ${ANNA.username} -P PASSWORD`);
  t.match((await open(t, { locked: true, data: folder(t) })).clientFlags, '-u brewer -P PASSWORD');
});

t.test('a first start that fails on its wiring does not use up the password', async (t) => {
  const data = folder(t);
  const config = { ...configSchema.parse({ data, mqtt: { host: '127.0.0.1', port: 0 } }), simulate: false };
  await (await openMqtt(config, pino({ enabled: false }))).close();
  const kettle = await open(t, { locked: true, data });
  t.equal(await loginCode(t, kettle, { username: 'brewer', password: passwordIn(kettle.banner) }), 0);
});

t.test('a folder that cannot be written still gives a kettle with a password', async (t) => {
  const data = folder(t);
  writeFileSync(join(data, 'secrets'), '');
  const kettle = await open(t, { locked: true, data });
  t.match(kettle.banner.join(), 'could not be saved');
  t.equal(await loginCode(t, kettle, { username: 'brewer', password: passwordIn(kettle.banner) }), 0);
  t.equal(await loginCode(t, kettle, {}), 5);
});

t.test('a damaged accounts file lets no stranger in, and the CLI repairs it', async (t) => {
  const { data, close } = await open(t, { locked: true });
  await close();
  writeFileSync(join(data, 'secrets/accounts.json'), Buffer.alloc(100));
  const kettle = await open(t, { locked: true, data });
  t.match(kettle.banner.join(), 'accounts.json is damaged');
  t.equal(await loginCode(t, kettle, ANNA), 4);
  const { stdout } = await cliHere(['account', 'password', '--data', data]);
  t.equal(await loginCode(t, kettle, { username: 'brewer', password: passwordIn(stdout) }), 0);
});

t.test('accounts change while kettled runs, and an old password is thrown out', async (t) => {
  const kettle = await open(t, { locked: true });
  const account = (args, input) => (input ? cli : cliHere)(['account', ...args, '--data', kettle.data], input);
  const [anna, guest] = [await client(t, kettle, ANNA), await client(t, kettle, GUEST)];
  await account(['password', 'anna', '--choose'], 'a new one ü\n');
  await until(() => !anna.connected);
  t.ok(guest.connected);
  t.equal(await loginCode(t, kettle, ANNA), 4);
  t.equal(await loginCode(t, kettle, { ...ANNA, password: 'a new one ü' }), 0);

  const added = await account(['add', 'display', '--watch']);
  t.equal(await loginCode(t, kettle, { username: 'display', password: passwordIn(added.stdout) }), 0);
  await account(['remove', 'guest']);
  await until(() => !guest.connected);
  t.match(await account(['add', 'ben', '--choose'], 'short'), { status: 1, stderr: '8 to 256' });
  t.match(await account(['add', '$local']), { status: 2 });
  t.equal((await account(['list'])).stdout, 'anna     control\ndisplay  watch\n');
});

t.test('guessing is slowed down, while the CLI on this machine needs no password and still gets in', async (t) => {
  const kettle = await open(t, { locked: true });
  for (let tries = 0; tries < 11; tries++) await loginCode(t, kettle, { ...ANNA, password: 'outdated' });
  t.equal(await loginCode(t, kettle, ANNA), 0, 'one outdated password locks no one out');
  const guesses = Array.from({ length: 20 }, (_, n) => loginCode(t, kettle, { ...ANNA, password: `guess${n}` }));
  t.equal((await Promise.all(guesses)).filter((code) => code === 4).length, 9);
  t.equal(await loginCode(t, kettle, ANNA), 3);

  const local = await connectClient({ port: kettle.port, data: kettle.data });
  t.match(await local.send('stop'), { status: 'ok' });
  await local.close();
  await t.rejects(connectClient({ port: kettle.port, data: folder(t) }), /sudo.*--data.*--user/);
  await t.rejects(connectClient({ port: kettle.port, data: kettle.data, id: 'shed' }), /No kettled with the id shed/);

  const now = performance.now.bind(performance);
  t.capture(performance, 'now', () => now() + 61_000);
  t.equal(await loginCode(t, kettle, ANNA), 0, 'a minute later');
});

t.test('a watcher sees the brew, is told that it may not command, and can publish nothing', async (t) => {
  const probes = { kettle: { mqtt: 'garage/probe' } };
  const kettle = await open(t, { locked: true, mqtt: { anonymous: 'watch' }, probes });
  const anna = await client(t, kettle, { ...ANNA, clientId: 'relay', filter: '#' });
  for (const login of [GUEST, {}, { ...GUEST, protocolVersion: 5 }]) {
    const will = { topic: `${ROOT}cmd/brew/abort`, payload: '{}' };
    const watcher = await client(t, kettle, { ...login, will, clientId: 'relay', filter: `${ROOT}#` });
    t.equal((await watcher.next(`${ROOT}availability`)).text, 'online');
    watcher.publish('garage/probe', '20', { retain: true });
    watcher.publish(`${ROOT}cmd/recipe/import`, Buffer.alloc(500_000));
    watcher.publish(`${ROOT}cmd/brew/start`, '{"transaction":7}', { qos: 1 }, () => undefined);
    const reply = async (name) => JSON.parse((await watcher.next(`${ROOT}reply/${name}`)).text);
    t.match(await reply('brew/start'), { status: 'error', code: 'forbidden', transaction: 7 });
    t.match(await reply('recipe/import'), { code: 'forbidden' });
    await watcher.endAsync(true);
  }
  const viaCli = await connectClient({ port: kettle.port, user: GUEST.username, password: GUEST.password });
  t.match(await viaCli.send('stop'), { code: 'forbidden' });
  await viaCli.close();
  anna.publish('garage/probe', '66');
  await anna.settle();
  t.same(kettle.commands, []);
  t.same(anna.texts('garage/probe'), ['66']);
  t.notMatch(JSON.stringify(anna.seen), 'forbidden', "a watcher's refusals do not reach those in control");
});

t.test('no client can speak for the controller', async (t) => {
  const kettle = await open(t);
  kettle.link.publish(DISCOVERY, '{"dev":{}}', { retain: true });
  const observer = await client(t, kettle, { filter: ['#', '$SYS/#'] });
  const ours = ['state', 'availability', 'event', 'reply/stop', 'panel'].map((name) => ROOT + name);
  for (const protocolVersion of [4, 5]) {
    for (const topic of [...ours, DISCOVERY, '$SYS/other/new/clients']) {
      const forger = await client(t, kettle, { protocolVersion, will: { topic, payload: 'forged', retain: true } });
      forger.publish(topic, topic.startsWith('$') ? 'kettled-brewery' : 'forged', { retain: true });
      await forger.settle();
      await forger.endAsync(true);
    }
  }
  t.equal(await loginCode(t, kettle, { clientId: 'kettled-brewery' }), 2);
  const late = await client(t, kettle, { filter: '#' });
  late.publish(`${ROOT}availability`, '', { retain: true });
  await late.settle(observer);
  t.notMatch([...observer.seen, ...late.seen].map(({ topic, text }) => topic + text).join(), /forged|\$SYS/);
  t.same(observer.texts(`${ROOT}availability`), ['online']);
  t.equal(kettle.connections, 1);

  late.publish('homeassistant/status', 'online');
  late.publish(DISCOVERY, '', { retain: true });
  await late.settle(observer);
  t.same(observer.texts('homeassistant/status'), ['online']);
  t.same(observer.texts(DISCOVERY), ['{"dev":{}}', ''], 'Home Assistant may blank discovery');
});

t.test('a response topic cannot aim a reply at state, discovery, a probe or a relay', async (t) => {
  const config = configSchema.parse({
    data: folder(t),
    probes: { kettle: { mqtt: 'garage/probe' }, sparge: { esphome: 'hlt', entity: 'water' } },
    outputs: { primary: { tasmota: 'plug' }, pump: { shelly: 'shelly1' } },
  });
  const ours = ['state', 'availability', 'reply/stop', 'cmd/brew/start', 'logbook'].map((name) => ROOT + name);
  const devices = ['garage/probe', 'hlt/sensor/water/state', 'cmnd/plug/POWER', 'stat/plug/POWER', 'shelly1/rpc'];
  const malformed = ['', 'a/#', 'a/+', 'a\0', '$SYS/a', 'a/'.repeat(200)];
  const refused = [...ours, ...devices, ...malformed, 'kettled/shed/cmd/stop', DISCOVERY, 'homeassistant/status'];
  const allowed = ['my/replies', 'garage/replies', `${ROOT}response/42`, 'kettled/answers'];
  t.same(
    [...refused, ...allowed].filter((topic) => mayReplyTo(topic, config)),
    allowed,
  );
});

t.test('a command published retained runs once and is not kept; erasing one is not a command', async (t) => {
  const kettle = await open(t);
  const user = await client(t, kettle);
  user.publish(`${ROOT}cmd/brew/start`, '{}', { retain: true });
  user.publish(`${ROOT}cmd/brew/skip`, '', { retain: true });
  user.publish(`${ROOT}cmd/stop`, '', { retain: true });
  user.publish('garage/probe', '20', { retain: true });
  await until(() => kettle.commands.includes('stop'));
  t.same(kettle.commands, ['brew/start', 'stop']);
  const late = await client(t, kettle, { filter: `${ROOT}cmd/#` });
  await late.settle();
  t.same(late.texts(`${ROOT}cmd/brew/start`), []);

  const readings = [];
  kettle.link.subscribe('garage/+', ({ payload, retained }) => readings.push([String(payload), retained]));
  await until(() => readings.length === 1);
  user.publish('garage/probe', '21', { retain: true });
  await until(() => readings.length === 2);
  t.same(Object.fromEntries(readings), { 20: true, 21: false }, 'only a replayed reading counts as old');
});

t.test('TLS carries MQTT and WebSocket, with the same accounts', async (t) => {
  const { cert, key } = certificate(t);
  const kettle = await open(t, { locked: true, mqtt: { tls: { cert, key, port: 0 } } });
  const secure = { port: Number(/mqtts:\S+:(\d+)/.exec(kettle.banner.join())[1]) };
  const ca = readFileSync(cert);
  t.equal(await loginCode(t, secure, { ...ANNA, protocol: 'mqtts', ca }), 0);
  t.equal(await loginCode(t, secure, { ...ANNA, protocol: 'wss', ca }), 0);
  t.equal(await loginCode(t, secure, { protocol: 'mqtts', ca }), 5);
  t.not(await loginCode(t, secure, ANNA), 0, 'not without TLS');
  await t.rejects(open(t, { mqtt: { tls: { cert: key, key, port: 0 } } }), /mqtt.tls.cert and mqtt.tls.key must be/);
  await t.rejects(open(t, { mqtt: { tls: { cert, key, port: secure.port } } }), /in use.*mqtt.tls.port/);
});
