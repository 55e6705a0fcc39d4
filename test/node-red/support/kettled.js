import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { connect } from 'mqtt';
import { freePort, launch, until } from './processes.js';

const CLI = fileURLToPath(new URL('../../../dist/service/cli/main.js', import.meta.url));
const PREFIX = 'kettled/brewery/';

export const SCHEDULE = {
  name: 'Pale ale',
  strike: 70,
  rests: [{ temperature: 66, minutes: 10 }],
  mashOut: null,
  boil: { minutes: 10, additions: [{ name: 'Magnum', grams: 20, minutes: 5 }] },
  hopStands: [{ start: 80, keep: 78, additions: [{ name: 'Citra', grams: 50, minutes: 5 }] }],
};

/** A simulated kettled whose clock moves only by `step`, and a client of the test's own. */
export async function startKettled(folder, { port, broker, rig, config } = {}) {
  port ??= await freePort();
  const where = broker ? ['--broker', broker] : ['--port', String(port)];
  const args = [CLI, 'run', '--simulate', '--speed', '0', '--data', folder, ...where];
  if (rig) args.push('--rig', rig);
  if (config) {
    writeFileSync(`${folder}.yaml`, JSON.stringify(config), { mode: 0o600 });
    args.push('--config', `${folder}.yaml`);
  }
  const child = await launch(process.execPath, args, /./);
  const client = connect(broker ?? `mqtt://127.0.0.1:${port}`, { reconnectPeriod: 100 });
  const waiting = new Map();
  /** Every command that a client other than this one has sent. */
  const commands = [];
  const events = [];
  let online = false;
  let transactions = 0;

  client.on('error', () => {});
  client.on('connect', () => client.stream.setNoDelay(true));
  client.subscribe(['availability', 'event', 'reply/#', 'cmd/#'].map((topic) => PREFIX + topic));
  client.on('message', (fullTopic, payload) => {
    const [topic, text] = [fullTopic.slice(PREFIX.length), payload.toString()];
    const own = /"transaction":"(test-\d+)"/.exec(text)?.[1];
    if (topic === 'availability') online = text === 'online';
    else if (topic === 'event') events.push(JSON.parse(text));
    else if (topic.startsWith('reply/') && own) waiting.set(own, JSON.parse(text));
    else if (topic.startsWith('cmd/') && !own) commands.push(topic.slice('cmd/'.length));
  });
  await until('kettled to be online', () => online);

  async function send(command, payload = {}) {
    const transaction = `test-${++transactions}`;
    client.publish(`${PREFIX}cmd/${command}`, JSON.stringify({ ...payload, transaction }));
    const reply = await until(`the reply to ${command}`, () => waiting.get(transaction));
    assert.equal(reply.status, 'ok', `${command}: ${reply.error}`);
    return reply.data;
  }

  const kettled = {
    port,
    child,
    commands,
    events,
    send,
    publish: (topic, payload) => client.publishAsync(PREFIX + topic, payload, { qos: 1 }),
    state: () => send('state/get'),
    step: async (seconds, probes) => (await send('sim/step', { seconds, probes })).state,
    /** Waits, with the clock stopped. */
    reaches: (what, holds) => until(what, async () => holds(await kettled.state())),
    /** Runs the clock until `holds`, or until the brewer is needed. */
    async runUntil(holds = () => false, seconds = 30) {
      let state = await kettled.state();
      for (let steps = 0; !holds(state) && !state.prompt && state.stage !== 'done'; steps++) {
        assert.ok(steps < 2000 && state.alarms.length === 0, `Stuck at ${state.summary} ${state.alarms[0]?.text}`);
        state = await kettled.step(seconds);
      }
      return state;
    },
    async stop(signal) {
      client.end(true);
      await child.stop(signal);
    },
  };
  await kettled.step(5);
  return kettled;
}
