import t from 'tap';
import { LIMITS } from '../../dist/broker/limits.js';
import { client, open, rawClient, ROOT, until } from './support.js';

const publish = (topic, payload, more) => ({ cmd: 'publish', topic, payload, ...more });

function heardOn({ link }, filter) {
  const heard = [];
  link.subscribe(filter, ({ payload, retained }) => heard.push(`${payload}${retained ? ', of old' : ''}`));
  return heard;
}

t.test('messages of every kind keep their order, and closing sends them before offline', async (t) => {
  const kettle = await open(t);
  const user = await client(t, kettle, { filter: `${ROOT}#` });
  await user.next(`${ROOT}availability`);
  const sent = Array.from({ length: 60 }, (_, index) => String(index));
  for (const text of sent) kettle.link.publish(`${ROOT}news`, text, { qos: text % 2, retain: text % 3 === 0 });
  await kettle.close();
  await until(() => user.seen.at(-1).text === 'offline');
  t.same(
    user.seen.map(({ text }) => text),
    ['online', ...sent, 'offline'],
  );
});

t.test('what the broker remembers is marked so, unless it has expired, and what is live is not', async (t) => {
  const kettle = await open(t);
  const probe = await client(t, kettle, { protocolVersion: 5 });
  probe.publish('garage/kept', '20', { retain: true });
  probe.publish('garage/brief', '21', { retain: true, properties: { messageExpiryInterval: 60 } });
  await probe.settle();
  const later = Date.now() + 61_000;
  t.capture(Date, 'now', () => later);
  const heard = heardOn(kettle, 'garage/+');
  t.same(heard, [], 'not within the call');
  await until(() => heard.length > 0);
  probe.publish('garage/kept', '22', { retain: true });
  await probe.settle();
  t.same(heard, ['20, of old', '22']);
});

t.test("the controller hears neither the broker's own topics nor what was refused", async (t) => {
  const kettle = await open(t);
  const heard = [heardOn(kettle, '$SYS/#'), heardOn(kettle, `${ROOT}state`), heardOn(kettle, '+')];
  const forger = await client(t, kettle);
  forger.publish(`${ROOT}state`, 'forged');
  await forger.settle();
  t.same(heard, [[], [], []]);
});

t.test('a command that waited out a frozen kettled is not run', async (t) => {
  const kettle = await open(t);
  let losses = 0;
  kettle.link.onDisconnect(() => losses++);
  const user = await client(t, kettle, { filter: `${ROOT}availability` });
  const now = performance.now.bind(performance);
  t.capture(performance, 'now', () => now() + 23_000);
  user.publish(`${ROOT}cmd/brew/start`, '{}');
  await until(() => user.seen.length === 3);
  user.publish(`${ROOT}cmd/stop`, '');
  await until(() => kettle.commands.length > 0);
  t.same(kettle.commands, ['stop']);
  t.same([losses, user.texts(`${ROOT}availability`)], [1, ['online', 'offline', 'online']]);
});

t.test('nor is a message sent that was published before the freeze', async (t) => {
  const kettle = await open(t);
  const relay = await client(t, kettle, { filter: 'cmnd/#' });
  const now = performance.now.bind(performance);
  kettle.link.publish('cmnd/plug/POWER', 'ON');
  t.capture(performance, 'now', () => now() + 23_000);
  kettle.link.publish('cmnd/plug/POWER', 'OFF');
  await until(() => kettle.connections === 2);
  await relay.settle();
  t.same(relay.texts('cmnd/plug/POWER'), ['OFF']);
});

t.test('floods with long answers are held back, and stop still gets its turn', async (t) => {
  const kettle = await open(t);
  kettle.link.subscribe(`${ROOT}cmd/state/get`, () => kettle.link.publish(`${ROOT}long`, 'x'.repeat(3000)));
  let answered = 0;
  kettle.link.subscribe(`${ROOT}long`, () => answered++);
  const flooders = [await rawClient(t, kettle), await rawClient(t, kettle), await rawClient(t, kettle)];
  const brewer = await rawClient(t, kettle);
  for (const flooder of flooders) flooder.send(...Array(1000).fill(publish(`${ROOT}cmd/state/get`, '')));
  await until(() => kettle.commands.length > 0);
  const before = kettle.commands.length;
  let backlog;
  kettle.link.subscribe(`${ROOT}cmd/stop`, () => (backlog = kettle.commands.length - answered));
  brewer.send(publish(`${ROOT}cmd/stop`, ''));
  await until(() => answered === 3000);
  const waited = kettle.commands.indexOf('stop') - before;
  t.ok(waited >= 0 && waited < 50, `it waited for ${waited} commands`);
  t.ok(backlog < 10, `and its reply for ${backlog} others`);
});

t.test('a message that no client could take is not sent, and the log says so', async (t) => {
  const kettle = await open(t);
  const user = await client(t, kettle, { filter: 'out/#' });
  kettle.link.publish('out/+', 'wild');
  kettle.link.publish('out/large', Buffer.alloc(LIMITS.packetBytes));
  kettle.link.publish('out/fine', 'fine');
  await user.next('out/fine');
  t.equal(user.seen.length, 1);
  t.match(kettle.logged.join(), /does not allow its topic.*over 20 MiB/s);
});
