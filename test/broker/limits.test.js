import { once } from 'node:events';
import { connect } from 'node:net';
import { Writable } from 'node:stream';
import { mock } from 'node:test';
import fc from 'fast-check';
import t from 'tap';
import { LIMITS, MIB } from '../../dist/broker/limits.js';
import { Outbox } from '../../dist/broker/outbox.js';
import { PacketSplitter } from '../../dist/broker/packets.js';
import { connectClient } from '../../dist/service/cli/client.js';
import { ANNA, client, GUEST, loginCode, open, packets, rawClient, ROOT, until } from './support.js';

const publish = (topic, payload, more) => ({ cmd: 'publish', topic, payload, ...more });

t.test("another client's stop overtakes a flood, and every command in the flood is answered", async (t) => {
  const kettle = await open(t);
  const [flooder, brewer] = [await rawClient(t, kettle), await rawClient(t, kettle)];
  await flooder.subscribe(`${ROOT}reply/state/get`);
  flooder.send(...Array(5000).fill(publish(`${ROOT}cmd/state/get`, '')));
  await until(() => kettle.commands.length > 0);
  const before = kettle.commands.length;
  brewer.send(publish(`${ROOT}cmd/stop`, ''));
  await until(() => flooder.all('publish').length === 5000);
  const waited = kettle.commands.indexOf('stop') - before;
  t.ok(waited >= 0 && waited < 50, `it waited for ${waited} commands`);
});

t.test('a command counts even when its sender connects, sends and leaves in one breath', async (t) => {
  const kettle = await open(t, { locked: true });
  const burst = (login, name) => {
    const commands = Array(60).fill(publish(`${ROOT}cmd/${name}`, ''));
    const all = [{ cmd: 'connect', clientId: name, ...login }, ...commands, { cmd: 'disconnect' }];
    const socket = connect(kettle.port, '127.0.0.1').resume();
    return once(socket.end(Buffer.concat(all.map((packet) => packets.generate(packet)))), 'close');
  };
  await burst({ ...ANNA, password: 'wrong' }, 'skip');
  await burst(ANNA, 'stop');
  await until(() => kettle.commands.length >= 60);
  t.same(kettle.commands, Array(60).fill('stop'));
});

t.test('the largest recipe file fits, and a message over the limit is answered', async (t) => {
  const kettle = await open(t);
  const user = await client(t, kettle, { filter: `${ROOT}reply/#` });
  user.publish(`${ROOT}cmd/huge`, Buffer.alloc(LIMITS.packetBytes + 1), { qos: 1 });
  user.publish(`${ROOT}cmd/stop`, '');
  t.match(JSON.parse((await user.next(`${ROOT}reply/huge`)).text), { code: 'too-large', error: '20 MiB' });
  await user.next(`${ROOT}reply/stop`);
  t.same(kettle.commands, ['stop']);

  const viaCli = await connectClient({ broker: `ws://127.0.0.1:${kettle.port}` });
  t.same(await viaCli.send('recipe/import', Buffer.alloc(16 * MIB)), { status: 'ok', data: 16 * MIB });
  t.match(await viaCli.send('recipe/import', Buffer.alloc(LIMITS.packetBytes)), { code: 'too-large' });
  await viaCli.close();
});

t.test('a slow client gets the whole of a large reply, and what follows it', async (t) => {
  const kettle = await open(t);
  const slow = await rawClient(t, kettle);
  await slow.subscribe(`${ROOT}reply/#`);
  slow.socket.pause();
  const quick = await client(t, kettle, { filter: `${ROOT}reply/stop` });
  kettle.link.publish(`${ROOT}reply/backup`, Buffer.alloc(18 * MIB, 'x'));
  quick.publish(`${ROOT}cmd/stop`, '');
  await quick.next(`${ROOT}reply/stop`);
  slow.socket.resume();
  await until(() => slow.all('publish').length === 2);
  t.ok(slow.all('publish')[0].payload.equals(Buffer.alloc(18 * MIB, 'x')));
});

t.test('a reader is given up on after a minute without progress, however long the whole takes', async (t) => {
  mock.timers.enable({ apis: ['setTimeout'] });
  const reasons = [];
  let readOn;
  const socket = new Writable({ highWaterMark: 1, write: (_chunk, _encoding, done) => (readOn = done) });
  new Outbox(socket, (reason) => reasons.push(reason)).add([Buffer.alloc(MIB)]);
  for (let piece = 0; piece < 5; piece++) {
    mock.timers.tick(59_000);
    readOn();
  }
  const whileReading = [...reasons];
  mock.timers.tick(60_000);
  mock.timers.reset();
  t.same([whileReading, reasons], [[], ['it stopped reading']]);
});

t.test('stalled readers share one budget, and the one furthest behind goes first', async (t) => {
  const dropped = [];
  for (const mebibytes of [3, 3.9, 3, 3]) {
    const socket = new Writable({ highWaterMark: 1, write: () => undefined });
    t.teardown(() => socket.destroy());
    const outbox = new Outbox(socket, () => dropped.push(mebibytes));
    for (let bytes = 0; bytes < mebibytes * MIB; bytes += 10_000) outbox.add([Buffer.alloc(10_000)]);
  }
  t.same(dropped, [3.9]);
});

t.test('packets come out whole however the network splits them', async (t) => {
  const limit = LIMITS.smallPacketBytes;
  const sizes = fc.array(fc.oneof(fc.nat(200), fc.integer({ min: limit - 20, max: limit + 20 })), { maxLength: 6 });
  const property = fc.property(sizes, fc.integer({ min: 1, max: 9000 }), (lengths, step) => {
    const sent = lengths.map((length, n) => packets.generate(publish('a', Buffer.alloc(length, n))));
    const stream = Buffer.concat(sent);
    const splitter = new PacketSplitter();
    const got = [];
    for (let at = 0; at < stream.length; at += step) {
      splitter.add(stream.subarray(at, at + step));
      for (let packet; (packet = splitter.next(limit));) got.push(packet);
    }
    return (
      got.length === sent.length &&
      sent.every((bytes, n) => (bytes.length > limit ? got[n].cut : got[n].bytes.equals(bytes)))
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 60 }));
});

t.test('bytes that are not MQTT end that connection alone', async (t) => {
  const kettle = await open(t, { locked: true });
  const hugeConnect = [0x10, 0xff, 0xff, 0x7f];
  for (const bytes of [
    hugeConnect,
    [0x10, 0xff, 0xff, 0xff, 0xff, 0xff],
    [0x10, 2, 9, 9],
    [0x30, 0],
    'hello\r\n\r\n',
  ]) {
    const socket = connect(kettle.port, '127.0.0.1').resume();
    socket.write(Buffer.from(bytes));
    await once(socket, 'close');
  }
  t.equal(await loginCode(t, kettle, ANNA), 0);
  t.equal(kettle.connections, 1);
});

t.test('watchers and idle connections cannot crowd out the brewer', async (t) => {
  const kettle = await open(t, { locked: true, mqtt: { anonymous: 'watch' } });
  const many = (length, make) => Promise.all(Array.from({ length }, make));
  const [watcher] = await many(LIMITS.watchers, () => rawClient(t, kettle));
  t.equal(await loginCode(t, kettle, {}), 3);
  const idle = await many(LIMITS.connectionsLoggingIn + 1, () => connect(kettle.port, '127.0.0.1').resume());
  await until(() => idle.some((socket) => socket.closed));
  t.equal(await loginCode(t, kettle, ANNA), 0);
  for (const socket of idle) socket.destroy();

  const subscriptions = Array.from({ length: 210 }, (_, n) => ({ topic: `a/${n}`, qos: 0 }));
  watcher.send({ cmd: 'subscribe', messageId: 1, subscriptions });
  const { granted } = await until(() => watcher.all('suback')[0]);
  t.equal(granted.filter((code) => code === 0).length, LIMITS.watcherSubscriptions);

  await many(LIMITS.clients - LIMITS.watchers, () => rawClient(t, kettle, ANNA));
  t.equal(await loginCode(t, kettle, ANNA), 3);
  const local = await connectClient({ port: kettle.port, data: kettle.data });
  t.match(await local.send('stop'), { status: 'ok' }, 'there is always room for the CLI');
  await local.close();
});

const filters = (length, name = 'a') => Array.from({ length }, (_, n) => `${name}/${n}`);
const subscribe = (topics, properties) => ({
  cmd: 'subscribe',
  messageId: 1,
  subscriptions: topics.map((topic) => ({ topic, qos: 1 })),
  properties,
});

t.test("a watcher's lasting session keeps only the subscriptions that were granted", async (t) => {
  const kettle = await open(t, { locked: true });
  const hello = { ...GUEST, clientId: 'display', clean: false };
  const watcher = await rawClient(t, kettle, hello);
  const tooLong = ['x'.repeat(LIMITS.watcherFilterBytes + 1), '/'.repeat(LIMITS.watcherFilterLevels)];
  watcher.send(subscribe([...tooLong, ...filters(300)]), subscribe(['a/0', ...filters(300, 'b')]));
  await until(() => watcher.all('suback').length === 2);
  t.same(watcher.all('suback')[0].granted, [128, 128, ...Array(200).fill(1), ...Array(100).fill(128)]);
  watcher.send({ cmd: 'unsubscribe', messageId: 1, unsubscriptions: filters(199) }, { cmd: 'disconnect' });
  await until(() => watcher.socket.closed);

  const user = await client(t, kettle, ANNA);
  for (const topic of [...tooLong, 'a/0', 'a/200', 'b/0', 'a/199']) await user.publishAsync(topic, '', { qos: 1 });
  const back = await rawClient(t, kettle, hello);
  t.equal((await until(() => back.all('publish')[0])).topic, 'a/199');
});

t.test('one packet may subscribe to or unsubscribe from 1,000 filters, and no more', async (t) => {
  const kettle = await open(t);
  for (const protocolVersion of [4, 5]) {
    const properties = { userProperties: { note: 'x'.repeat(200) } };
    const unsubscribe = (unsubscriptions) => ({ cmd: 'unsubscribe', messageId: 1, unsubscriptions, properties });
    for (const [make, answer] of [
      [(topics) => subscribe(topics, properties), 'suback'],
      [unsubscribe, 'unsuback'],
    ]) {
      const raw = await rawClient(t, kettle, { protocolVersion });
      raw.send(make(filters(LIMITS.filtersInPacket)), make(filters(LIMITS.filtersInPacket + 1)));
      await until(() => raw.socket.closed);
      t.equal(raw.all(answer).length, 1);
    }
  }
  t.match(kettle.logged.join(), 'more than 1000 topic filters in one packet');
});

t.test('what waits for room under a receive maximum counts as unread, until it is sent', async (t) => {
  const kettle = await open(t);
  const options = { protocolVersion: 5, properties: { receiveMaximum: 1 } };
  const [mute, steady] = [await rawClient(t, kettle, options), await client(t, kettle, { ...options, filter: 'a' })];
  await mute.subscribe('a', 1);
  for (let round = 1; round <= 12; round++) {
    for (let n = 0; n < 10; n++) kettle.link.publish('a', Buffer.alloc(50_000), { qos: 1 });
    await until(() => steady.seen.length === round * 10);
  }
  await until(() => mute.socket.closed);
  t.same([mute.all('publish').length, steady.connected], [1, true]);
  t.match(kettle.logged.join(), 'too far behind');
});

t.test('a phone with a lasting session gets the events it missed, up to the limit', async (t) => {
  const kettle = await open(t);
  const user = await client(t, kettle);
  const leave = async (clientId) => (await client(t, kettle, { clientId, clean: false, filter: 'event' })).endAsync();
  await leave('phone');
  for (let n = 0; n < LIMITS.sessionMessages + 50; n++) user.publish('event', String(n), { qos: 1 });
  await user.settle();
  const back = await rawClient(t, kettle, { clientId: 'phone', clean: false });
  await back.subscribe('other');
  t.equal(back.all('publish').length, LIMITS.sessionMessages);
  back.socket.end();
  await until(() => back.socket.closed);

  for (let n = 0; n < LIMITS.sessions; n++) await leave(`other${n}`);
  const again = await rawClient(t, kettle, { clientId: 'phone', clean: false });
  t.equal(again.all('connack')[0].sessionPresent, false, 'the oldest session made way');
});

t.test("others' retained messages are limited, and never push out the kettle's", async (t) => {
  const kettle = await open(t);
  const user = await client(t, kettle);
  user.publish('big/1', Buffer.alloc(LIMITS.retainedBytes - 100), { retain: true });
  user.publish('big/2', Buffer.alloc(1000), { retain: true });
  await user.settle();
  kettle.link.publish(`${ROOT}state`, Buffer.alloc(1000), { retain: true });
  user.publish(`${ROOT}cmd/stop`, '');
  await until(() => kettle.commands.length > 0);
  const late = await client(t, kettle, { filter: ['big/2', `${ROOT}state`] });
  await late.next(`${ROOT}state`);
  t.same(late.texts('big/2'), []);
});
