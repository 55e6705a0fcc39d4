import { emitKeypressEvents } from 'node:readline';
import type { Command } from 'commander';
import { messageOf } from '../../api/errors.js';
import type { Key } from '../../api/types.js';
import { PANEL_TIMES } from '../../features/panel/times.js';
import type { Press } from '../../features/panel/screen.js';
import { addClientOptions, connectClient } from '../client.js';
import type { ClientOptions } from '../client.js';
import { printable } from '../view.js';

const [ENTER_SCREEN, LEAVE_SCREEN] = ['\x1b[?1049h\x1b[?25l', '\x1b[?25h\x1b[?1049l'];
const [HOME, CLEAR_LINE, CLEAR_BELOW] = ['\x1b[H', '\x1b[K', '\x1b[J'];

const BUTTONS = new Map<string, Key>([
  ['1', 'up'],
  ['2', 'down'],
  ['3', 'heat'],
  ['4', 'pump'],
  ['up', 'up'],
  ['down', 'down'],
  ['left', 'heat'],
  ['right', 'pump'],
]);
const HELP = [
  ' 1    2    3        4',
  ' Up   Down Heat  Pump',
  '',
  '1 to 4, or the arrows: press a key',
  'l, then a key: long press',
  'c, then two keys: chord',
  's: stop everything',
  'q: quit',
];

const framed = (lines: string[]): string[] => [
  `┌${'─'.repeat(20)}┐`,
  ...lines.map((line) => `│${printable(line)}│`),
  `└${'─'.repeat(20)}┘`,
];

function readLines(payload: Buffer): string[] {
  try {
    return (JSON.parse(payload.toString()) as { lines: unknown[] }).lines.map(String);
  } catch {
    return [];
  }
}

/** A terminal tells of no key's release, so long presses and chords are announced by a letter first. */
class Typist {
  #prefix: 'l' | 'c' | null = null;
  #keys: Key[] = [];

  get status(): string {
    if (this.#prefix === 'c') return `Chord: ${this.#keys.map((key) => `${key} + `).join('')}...`;
    return this.#prefix === 'l' ? 'Long press: ...' : '';
  }

  type(name: string): Press | null {
    const [prefix, key] = [this.#prefix, BUTTONS.get(name)];
    const keys = key ? [...new Set([...this.#keys, key])] : [];
    if (key && prefix === 'c' && keys.length < 2) {
      this.#keys = keys;
      return null;
    }
    [this.#prefix, this.#keys] = [name === 'l' || name === 'c' ? name : null, []];
    if (name === 's') return { keys: ['up', 'down'], long: false };
    return key ? { keys, long: prefix === 'l' } : null;
  }
}

async function panel(options: ClientOptions): Promise<void> {
  const client = await connectClient(options);
  const { stdout, stdin } = process;
  const typist = new Typist();
  let [lines, note, online, unanswered, readableMs] = [[] as string[], '', true, 0, 0];

  const draw = (): void => {
    const status = online ? typist.status || note : 'kettled is offline. This is the last that it showed.';
    const rows = [...framed(lines), ...HELP, '', printable(status)];
    if (stdout.isTTY) stdout.write(`${HOME}${rows.join(`${CLEAR_LINE}\n`)}${CLEAR_BELOW}`);
  };
  const send = async (press: Press): Promise<void> => {
    unanswered += 1;
    try {
      const reply = await client.send('panel/press', press);
      if (reply.status === 'error') note = reply.reason ?? reply.error;
    } catch (error) {
      note = messageOf(error);
    } finally {
      unanswered -= 1;
    }
  };

  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(0));
  stdout.on('error', () => process.exit(0));
  if (stdout.isTTY) {
    stdout.write(ENTER_SCREEN);
    stdout.on('resize', draw);
    process.on('exit', () => stdout.write(LEAVE_SCREEN));
  }
  client.watch('panel', (payload) => {
    const labels = lines.at(-1);
    lines = readLines(payload);
    if (labels && labels !== lines.at(-1) && unanswered === 0) readableMs = performance.now() + PANEL_TIMES.readingMs;
    if (!stdout.isTTY) stdout.write(`${framed(lines).join('\n')}\n`);
    draw();
  });
  client.watch('availability', (payload) => {
    online = payload.toString() === 'online';
    draw();
  });

  if (!stdin.isTTY) return;
  emitKeypressEvents(stdin.setRawMode(true));
  stdin.on('keypress', (_: unknown, { name = '', ctrl }: { name?: string; ctrl?: boolean }) => {
    if (name === 'q' || (ctrl && name === 'c')) process.exit(0);
    const press = typist.type(name);
    const early = press !== null && name !== 's' && performance.now() < readableMs;
    note = early ? 'The screen had just changed, so that key was ignored.' : '';
    if (press && online && !early) void send(press).then(draw);
    draw();
  });
}

export function register(program: Command): void {
  const command = program.command('panel').description('show the front panel in the terminal, and press its keys');
  addClientOptions(command);
  command.action(panel);
}
