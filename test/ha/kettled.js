// A simulated kettled in a process of its own, with its clock in the test's hands.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import mqtt from 'mqtt';
import { CLI, scratchFolder } from '../helpers/process.js';
import { supervise, until } from './support.js';

export const PALE_ALE = {
  name: 'Pale ale',
  strike: 70,
  rests: [
    { temperature: 66, minutes: 45 },
    { temperature: 72, minutes: 15 },
  ],
  mashOut: { temperature: 76, minutes: 10 },
  boil: {
    minutes: 60,
    additions: [
      { name: 'Magnum', grams: 20, minutes: 60 },
      { name: 'Cascade', grams: 30, minutes: 15 },
      { name: 'Whirlfloc', minutes: 10 },
    ],
  },
  hopStands: [{ start: 80, keep: 78, additions: [{ name: 'Citra', grams: 50, minutes: 20 }] }],
};

export class Kettled {
  log = '';
  listen = [];
  data = scratchFolder();
  #replies = new Map();

  /** Runs its own broker, with a password, as a real kettle does; or `joins` the one on that port, with `account`. */
  constructor(id, port, { account, joins = false, rig = 'kettle' } = {}) {
    Object.assign(this, { id, port, account });
    this.rig = rig === 'kettle' ? [] : ['--rig', rig];
    this.flags = ['--id', id, '--data', this.data];
    if (joins) {
      const login = account ? `${account.username}:${account.password}@` : '';
      this.flags.push('--broker', `mqtt://${login}127.0.0.1:${port}`);
      return;
    }
    this.account = { username: 'homeassistant', password: crypto.randomUUID() };
    const add = [CLI, 'account', 'add', this.account.username, '--choose', '--data', this.data];
    execFileSync(process.execPath, add, { input: this.account.password, stdio: 'pipe' });
    this.flags.push('--port', String(port));
    // Every address means only loopback in the network that run.sh makes.
    this.listen = ['--host', '0.0.0.0'];
  }

  async start() {
    const child = spawn(process.execPath, [
      CLI,
      'run',
      '--simulate',
      '--speed',
      '0',
      ...this.rig,
      ...this.flags,
      ...this.listen,
    ]);
    this.end = supervise(child, (text) => (this.log += text));
    this.client = mqtt.connect(`mqtt://127.0.0.1:${this.port}`, { reconnectPeriod: 200, ...this.account });
    this.client.on('error', () => undefined);
    let online = false;
    this.client.on('connect', () => this.client.stream.setNoDelay(true));
    this.client.on('message', (topic, payload) => {
      if (topic.endsWith('/availability')) online = payload.toString() === 'online';
      else if (topic.endsWith('/config')) this.discovery = payload.includes('"cmps"') && JSON.parse(payload);
      else this.#replies.get(topic.split('/reply/')[1])?.(JSON.parse(payload));
    });
    this.client.subscribe([
      `kettled/${this.id}/reply/#`,
      `kettled/${this.id}/availability`,
      `homeassistant/device/${this.id}/config`,
    ]);
    await until(
      () => `kettled to start:\n${this.log}`,
      () => online,
    );
    return this;
  }

  async stop(signal) {
    this.client.end(true);
    await this.end(signal);
  }

  /** Runs `kettled homeassistant install`, with the token on its standard input. */
  install(home, ...flags) {
    const words = ['homeassistant', 'install', home.url, ...flags, ...this.flags];
    return spawnSync(process.execPath, [CLI, ...words], { input: home.tokens.access_token, encoding: 'utf8' });
  }

  replyTo = (command) => new Promise((resolve) => this.#replies.set(command, resolve));

  /** Returns the reply's data, or throws its error. */
  async send(command, payload = {}) {
    const answered = this.replyTo(command);
    this.client.publish(
      `kettled/${this.id}/cmd/${command}`,
      typeof payload === 'string' ? payload : JSON.stringify(payload),
    );
    const reply = await answered;
    if (reply.status !== 'ok') throw new Error(`${command}: ${reply.error}`);
    return reply.data;
  }

  state = () => this.send('state/get');
  step = async (seconds, probes) => (await this.send('sim/step', { seconds, probes })).state;

  /** Answers each question, and puts in each addition, until the state passes the test. */
  async brewUntil(arrived) {
    for (let state = await this.state(); !arrived(state); state = await this.step(30)) {
      if (state.alarms.length > 0) throw new Error(state.alarms[0].text);
      if (state.prompt) await this.send('brew/confirm', { prompt: state.prompt.id });
      if (state.additions.some(({ status }) => status === 'due')) await this.send('addition/ack');
    }
  }

  /** Waits for a command from Home Assistant to arrive, with the clock standing still. */
  becomes(what, check) {
    return until(`${this.id} to show ${what}`, async () => check(await this.state()));
  }
}
