// The built CLI as a real process, and an MQTT client to drive it.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import mqtt from 'mqtt';

export const CLI = fileURLToPath(new URL('../../dist/service/cli/main.js', import.meta.url));

const [children, folders] = [new Set(), []];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Removed when this process ends. */
export function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'kettled-')));
  return folders.at(-1);
}

/** Runs the CLI to its end. */
export function cli(args, options = {}) {
  return new Promise((resolve) => {
    execFile(process.execPath, [CLI, ...args.map(String)], options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** A client that keeps every message under the kettle's topics in `messages`. */
export async function connect(port, { id = 'brewery', ...options } = {}) {
  const base = `kettled/${id}/`;
  const client = await mqtt.connectAsync({ host: '127.0.0.1', port, reconnectPeriod: 0, ...options });
  client.stream.setNoDelay?.(true);
  client.on('error', () => {});
  const [messages, waiting] = [[], new Set()];
  client.on('message', (topic, payload, { retain }) => {
    const text = payload.toString();
    const message = {
      topic: topic.slice(base.length),
      text,
      retain,
      json: /^[[{]/.test(text) && !topic.includes('/cmd/') ? JSON.parse(text) : undefined,
    };
    messages.push(message);
    for (const waiter of waiting) if (waiter.test(message) && waiting.delete(waiter)) waiter.resolve(message);
  });
  client.on('close', () => waiting.forEach((waiter) => waiter.reject(new Error('The connection closed.'))));
  await client.subscribeAsync([`${base}+`, `${base}reply/#`]);
  const next = (test) => new Promise((resolve, reject) => waiting.add({ test, resolve, reject }));
  const remote = {
    client,
    messages,
    next,
    /** The latest message on a topic, waiting for a first one if need be. */
    latest: async (topic) =>
      messages.findLast((message) => message.topic === topic) ?? next((message) => message.topic === topic),
    async send(name, payload = '') {
      const reply = next(({ topic }) => topic === `reply/${name}`);
      client.publish(
        `${base}cmd/${name}`,
        typeof payload === 'string' || Buffer.isBuffer(payload) ? payload : JSON.stringify(payload),
      );
      return (await reply).json;
    },
    async ok(name, payload) {
      const reply = await remote.send(name, payload);
      if (reply.status !== 'ok') throw new Error(`${name}: ${reply.error}`);
      return reply.data;
    },
    close: () => client.endAsync(true),
  };
  return remote;
}

/** Starts `kettled run --simulate` and waits until it takes commands. `prefix` wraps the command, as strace would. */
export async function startService({
  data = scratchFolder(),
  port,
  speed = 0,
  args = [],
  prefix = [],
  program = CLI,
  env,
  client,
} = {}) {
  port ??= await freePort();
  const [command, ...rest] = [
    ...prefix,
    process.execPath,
    program,
    'run',
    '--simulate',
    '--speed',
    speed,
    '--data',
    data,
    '--port',
    port,
    ...args,
  ].map(String);
  const child = spawn(command, rest, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  children.add(child);
  const exited = once(child, 'close').then(([status]) => (children.delete(child), status));
  let output = '';
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (output += text).includes('Try next') && resolve());
    exited.then(() => reject(new Error(`kettled ended: ${output}`)));
  });
  const remote = await connect(port, client);
  return {
    ...remote,
    child,
    port,
    data,
    exited,
    output: () => output,
    /** Resolves to the exit status. */
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      const status = await exited;
      await remote.close();
      return status;
    },
  };
}
