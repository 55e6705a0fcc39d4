// Each fault is shown on bare Aedes, then shown gone in kettled's broker. When the first half of a test fails after an
// upgrade, Aedes has been fixed and the workaround can go.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import t from 'tap';
import { LIMITS } from '../../dist/broker/limits.js';
import { client, open, rawClient, until } from './support.js';

async function bareAedes(t) {
  const aedes = await Aedes.createBroker();
  const server = createServer({ noDelay: true }, aedes.handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => aedes.close(() => server.close()));
  return { port: server.address().port, aedes };
}

function compare(name, observe, { bare, ours }) {
  t.test(name, async (t) => {
    t.same(await observe(t, await bareAedes(t)), bare, 'bare Aedes has the fault');
    t.same(await observe(t, await open(t)), ours);
  });
}

const publish = (topic, payload, more) => ({ cmd: 'publish', topic, payload, ...more });

t.test('a client id or topic named after a JavaScript built-in is just a name', async (t) => {
  const crash = `
    const aedes = await (await import('aedes')).Aedes.createBroker();
    const server = (await import('node:net')).createServer(aedes.handle).listen(0, '127.0.0.1', async () => {
      await (await import('mqtt')).connectAsync({ host: '127.0.0.1', port: server.address().port, clientId: 'constructor' });
      process.exit(0);
    });`;
  const bare = spawnSync(process.execPath, ['--input-type=module', '-e', crash], { cwd: import.meta.dirname });
  t.match(String(bare.stderr), 'TypeError', 'bare Aedes crashes');

  const kettle = await open(t);
  for (const name of ['constructor', '__proto__', 'toString']) {
    const user = await client(t, kettle, { clientId: name, protocolVersion: 5 });
    await user.unsubscribeAsync(name);
    await user.endAsync();
    const raw = await rawClient(t, kettle, { clientId: name });
    await raw.subscribe(name);
    raw.send(publish(name, 'hello'));
    t.equal(String((await until(() => raw.all('publish')[0])).payload), 'hello');
  }
  const odd = await rawClient(t, kettle, { protocolVersion: 5 });
  odd.send({ cmd: 'subscribe', messageId: 1, subscriptions: ['a', '__proto__'].map((topic) => ({ topic, qos: 0 })) });
  await until(() => odd.socket.closed);
  t.ok(kettle.link.connected, 'a packet that makes Aedes throw costs only its sender');
});

compare(
  'unreleased QoS 2 messages are limited, and an MQTT 5 client is told so',
  async (t, broker) => {
    const raw = await rawClient(t, broker, { protocolVersion: 5 });
    const count = LIMITS.unreleasedQos2 + 5;
    raw.send(...Array.from({ length: count }, (_, n) => publish('a', 'x', { qos: 2, messageId: n + 1 })));
    await until(() => raw.socket.closed || raw.all('pubrec').length === count);
    return [
      raw.all('connack')[0].properties.receiveMaximum,
      raw.all('pubrec').length,
      raw.all('disconnect')[0]?.reasonCode,
    ];
  },
  {
    bare: [undefined, LIMITS.unreleasedQos2 + 5, undefined],
    ours: [LIMITS.unreleasedQos2, LIMITS.unreleasedQos2, 0x93],
  },
);

compare(
  'a QoS 2 message is delivered once, and after a clean reconnect is not taken for a repeat',
  async (t, broker) => {
    const observer = await client(t, broker, { filter: 'a' });
    for (const text of ['first', 'second']) {
      const raw = await rawClient(t, broker, { clientId: 'sensor', clean: true });
      for (const count of [1, 2]) {
        raw.send(publish('a', text, { qos: 2, messageId: 1 }));
        await until(() => raw.all('pubrec').length === count);
      }
    }
    await observer.settle();
    return observer.texts('a');
  },
  { bare: ['first'], ours: ['first', 'second'] },
);

compare(
  'overlapping subscriptions each get their identifier, as Home Assistant needs',
  async (t, broker) => {
    const [both, one] = [
      await rawClient(t, broker, { protocolVersion: 5 }),
      await rawClient(t, broker, { protocolVersion: 5 }),
    ];
    await both.subscribe('a/#', 0, { subscriptionIdentifier: 1 });
    await both.subscribe('a/b', 0, { subscriptionIdentifier: 2 });
    await both.subscribe('c', 0, { subscriptionIdentifier: 3 });
    await one.subscribe('a/b');
    one.send(publish('a/b', 'x', { properties: { contentType: 'text/plain' } }));
    await until(() => both.all('publish')[0] && one.all('publish')[0]);
    return [both, one].map((raw) => [raw.all('publish')[0].properties.subscriptionIdentifier ?? []].flat().length);
  },
  { bare: [1, 0], ours: [2, 0] },
);

compare(
  'a wildcard subscriber gets no higher QoS than it asked for',
  async (t, broker) => {
    const raw = await rawClient(t, broker);
    await raw.subscribe('a/#', 1);
    raw.send(publish('a/b', 'x', { qos: 2, messageId: 1 }));
    return (await until(() => raw.all('publish')[0])).qos;
  },
  { bare: 2, ours: 1 },
);

compare(
  "a will's delay is not passed on to subscribers",
  async (t, broker) => {
    const observer = await rawClient(t, broker, { protocolVersion: 5 });
    await observer.subscribe('a');
    const will = { topic: 'a', payload: 'gone', properties: { willDelayInterval: 0, contentType: 'text/plain' } };
    (await rawClient(t, broker, { protocolVersion: 5, will })).socket.destroy();
    return Object.keys((await until(() => observer.all('publish')[0])).properties).sort();
  },
  { bare: ['contentType', 'willDelayInterval'], ours: ['contentType'] },
);

compare(
  'state, an event and a reply that are sent together all arrive, in order',
  async (t, broker) => {
    const observer = await client(t, broker, { filter: 'a/#' });
    const raw = await rawClient(t, broker);
    raw.send(
      publish('a/state', 'state', { retain: true }),
      publish('a/event', 'event', { qos: 1, messageId: 1 }),
      publish('a/reply', 'reply'),
    );
    await observer.next('a/event');
    await observer.settle();
    return observer.seen.filter(({ topic }) => topic.startsWith('a/')).map(({ text }) => text);
  },
  { bare: ['reply', 'event'], ours: ['state', 'event', 'reply'] },
);

const lasting = { protocolVersion: 5, clientId: 'phone', clean: false, properties: { sessionExpiryInterval: 600 } };
const payloads = (raw) => raw.all('publish').map(({ payload }) => String(payload));

async function leave(raw) {
  raw.send({ cmd: 'disconnect' });
  await until(() => raw.socket.closed);
}

/** Resolves once the broker has dealt with all that this client sent before, and its answers have arrived. */
async function roundTrips(raw) {
  for (let trip = 0; trip < 2; trip++) await raw.subscribe('nothing');
}

compare(
  'a refused subscription is not kept in a lasting session',
  async (t, broker) => {
    const first = await rawClient(t, broker, lasting);
    first.send({
      cmd: 'subscribe',
      messageId: 1,
      subscriptions: ['a', '$share/b/c'].map((topic) => ({ topic, qos: 1 })),
    });
    const { granted } = await until(() => first.all('suback')[0]);
    await leave(first);
    const back = await rawClient(t, broker, lasting);
    back.send({ cmd: 'unsubscribe', messageId: 1, unsubscriptions: ['a'] });
    await until(() => back.all('unsuback')[0]);
    await leave(back);
    // A session is present for as long as it holds a subscription.
    return [granted, (await rawClient(t, broker, lasting)).all('connack')[0].sessionPresent];
  },
  { bare: [[1, 0x9e], true], ours: [[1, 0x9e], false] },
);

compare(
  'a retained message is found where + stands for an empty level',
  async (t, broker) => {
    const raw = await rawClient(t, broker);
    for (const topic of ['/a', 'b/a', 'b/c', 'b']) {
      raw.send(publish(topic, topic, { retain: true }));
      await roundTrips(raw);
    }
    raw.send({
      cmd: 'subscribe',
      messageId: 1,
      subscriptions: ['+/a', 'b/#', 'b/c'].map((topic) => ({ topic, qos: 0 })),
    });
    await until(() => payloads(raw).filter((topic) => topic === 'b/c').length === 2);
    return payloads(raw);
  },
  { bare: ['b/a', 'b/a', 'b/c', 'b', 'b/c'], ours: ['/a', 'b/a', 'b/a', 'b/c', 'b', 'b/c'] },
);

compare(
  'a session that is resumed without an expiry gets what was queued, and then ends with its connection',
  async (t, broker) => {
    const first = await rawClient(t, broker, lasting);
    await first.subscribe('event', 1);
    await leave(first);
    const sender = await client(t, broker);
    await sender.publishAsync('event', 'Add the hops', { qos: 1 });
    await sender.settle();
    const back = await rawClient(t, broker, { ...lasting, properties: {} });
    await roundTrips(back);
    await leave(back);
    const again = await rawClient(t, broker, lasting);
    await roundTrips(again);
    return [payloads(back), again.all('connack')[0].sessionPresent, payloads(again)];
  },
  { bare: [[], false, []], ours: [['Add the hops'], false, []] },
);

compare(
  'a client is sent nothing above its maximum packet size, live or retained, and it is not kept for it',
  async (t, broker) => {
    // At QoS 1 on this topic, 8 bytes go on the header.
    const [fits, tooLarge] = ['x'.repeat(56), 'x'.repeat(57)];
    const sender = await client(t, broker);
    await sender.publishAsync('a', 'x'.repeat(100_000), { qos: 1, retain: true });
    await sender.settle();
    const small = await rawClient(t, broker, {
      ...lasting,
      properties: { ...lasting.properties, maximumPacketSize: 64 },
    });
    await small.subscribe('a', 1);
    await roundTrips(small);
    for (const payload of [tooLarge, fits]) await sender.publishAsync('a', payload, { qos: 1 });
    await until(() => payloads(small).includes(fits));
    await leave(small);
    const large = await rawClient(t, broker, lasting);
    await until(() => payloads(large).includes(fits));
    return [small, large].map((raw) => payloads(raw).map(({ length }) => length));
  },
  {
    bare: [
      [100_000, 57, 56],
      [57, 56],
    ],
    ours: [[56], [56]],
  },
);

compare(
  'a client has no more unacknowledged messages than its receive maximum, and gets the rest in order',
  async (t, broker) => {
    const slow = await rawClient(t, broker, { protocolVersion: 5, properties: { receiveMaximum: 2 } });
    await slow.subscribe('a', 2);
    const sender = await client(t, broker);
    for (const [at, qos] of [2, 2, 1, 0, 1, 1].entries()) {
      await sender.publishAsync('a', String(at), { qos });
      await sender.settle();
    }
    const seen = [];
    const answer = async (cmd, at, reasonCode = 0) => {
      if (cmd) slow.send({ cmd, messageId: slow.all('publish')[at].messageId, reasonCode });
      await roundTrips(slow);
      seen.push(payloads(slow).join(''));
    };
    await answer();
    await answer('pubrec', 0);
    await answer('pubcomp', 0);
    await answer('pubrec', 1, 0x80);
    await answer('puback', 2);
    return seen;
  },
  { bare: Array(5).fill('012345'), ours: ['01', '01', '0123', '01234', '012345'] },
);

t.test('a subscriber that stops reading holds up no one, and is dropped', async (t) => {
  const count = 2000;
  async function flood(broker) {
    const stalled = await rawClient(t, broker);
    await stalled.subscribe('a');
    stalled.socket.pause();
    const sender = await rawClient(t, broker);
    await sender.subscribe('end');
    sender.send(...Array(count).fill(publish('a', Buffer.alloc(10_000))), publish('end', 'x'));
    return { stalled, sender };
  }
  const bare = await bareAedes(t);
  const held = await flood(bare);
  await until(() => Object.values(bare.aedes.clients).some(({ _drainTimer }) => _drainTimer));

  const kettle = await open(t);
  const { stalled, sender } = await flood(kettle);
  await until(() => sender.all('publish').length === 1);
  t.same(held.sender.all('publish'), [], 'bare Aedes is still holding the publisher up');
  t.match(kettle.logged.join(), 'too far behind');
  stalled.socket.resume();
  await until(() => stalled.socket.closed);
  t.ok(stalled.all('publish').length < count);
});
