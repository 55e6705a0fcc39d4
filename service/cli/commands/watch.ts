import { styleText } from 'node:util';
import type { Command } from 'commander';
import { messageOf } from '../../api/errors.js';
import type { BrewEvent, Info, State } from '../../api/types.js';
import type { Settings } from '../../core/settings/schema.js';
import type { Unit } from '../../core/units/temperature.js';
import { addClientOptions, connectClient } from '../client.js';
import type { ClientOptions } from '../client.js';
import { describeState, formatLine, wrapLine } from '../view.js';
import type { Line } from '../view.js';

const EVENTS_SHOWN = 6;
const [ENTER_SCREEN, LEAVE_SCREEN] = ['\x1b[?1049h\x1b[?25l', '\x1b[?25h\x1b[?1049l'];
const [HOME, CLEAR_LINE, CLEAR_BELOW, BELL] = ['\x1b[H', '\x1b[K', '\x1b[J', '\x07'];
const CTRL_C = '\x03';
const OFFLINE: Line = {
  label: 'OFFLINE',
  text: 'kettled is not running. This is the last that it said.',
  tone: 'alarm',
};

interface Shortcut {
  key: string;
  label: string;
  command: string;
  payload?: object;
}

function coloured(line: Line): string[] {
  return wrapLine(line, process.stdout.columns).map((row) =>
    line.tone ? styleText(['bold', line.tone === 'alarm' ? 'red' : 'yellow'], row) : row,
  );
}

function shortcuts({ prompt, additions, mode }: State): Shortcut[] {
  const list: Shortcut[] = (prompt?.choices ?? []).map((choice, index) => ({
    key: String(index + 1),
    label: choice,
    command: 'brew/confirm',
    payload: { prompt: prompt?.id, choice },
  }));
  if (additions.some(({ status }) => status === 'due'))
    list.push({ key: 'a', label: 'added', command: 'addition/ack' });
  if (mode !== 'idle') list.push({ key: 's', label: 'stop', command: 'stop' });
  return list;
}

/** On a terminal it redraws one screen; into a pipe it prints each state and event in turn. */
class Screen {
  state: State | null = null;
  unit: Unit | null = null;
  online = true;
  simulated = false;
  readonly #recent: Line[] = [];

  update(change: Partial<Pick<Screen, 'state' | 'unit' | 'online' | 'simulated'>> = {}): void {
    const { state, unit, online, simulated } = Object.assign(this, change);
    if (!state || !unit) return;
    const lines = [...(online ? [] : [OFFLINE]), ...describeState(state, unit, simulated)];
    if (!process.stdout.isTTY) return void process.stdout.write(`${lines.map(formatLine).join('\n')}\n\n`);
    const keys = [...shortcuts(state), { key: 'q', label: 'quit watching' }].map(
      ({ key, label }) => `${styleText('bold', key)} ${label}`,
    );
    const rows = [
      ...lines.flatMap(coloured),
      '',
      keys.join('   '),
      '',
      ...this.#recent.flatMap(coloured).map((row) => styleText('dim', row)),
    ];
    process.stdout.write(`${HOME}${rows.join(`${CLEAR_LINE}\n`)}${CLEAR_BELOW}`);
  }

  note(text: string): void {
    const line = { label: new Date().toTimeString().slice(0, 8), text };
    if (!process.stdout.isTTY) return void process.stdout.write(`${formatLine(line)}\n`);
    if (this.#recent.push(line) > EVENTS_SHOWN) this.#recent.shift();
    this.update();
  }
}

async function watch(options: ClientOptions): Promise<void> {
  const client = await connectClient(options);
  const { stdout, stdin } = process;
  const screen = new Screen();
  const follow = <Document>(name: string, take: (document: Document) => void): void =>
    client.watch(name, (payload) => void (payload.length > 0 && take(JSON.parse(payload.toString()) as Document)));

  follow<State>('state', (state) => screen.update({ state }));
  follow<Settings>('settings', ({ display }) => screen.update({ unit: display.unit }));
  follow<Info>('info', ({ simulated }) => screen.update({ simulated }));
  follow<BrewEvent>('event', ({ type, text }) => {
    if (stdout.isTTY && (type === 'prompt' || type === 'addition' || type === 'alarm')) stdout.write(BELL);
    screen.note(text);
  });
  client.watch('availability', (payload) => screen.update({ online: payload.toString() === 'online' }));

  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(0));
  stdout.on('error', () => process.exit(0));
  if (!stdout.isTTY) return;
  stdout.write(ENTER_SCREEN);
  stdout.on('resize', () => screen.update());
  process.on('exit', () => stdout.write(LEAVE_SCREEN));
  if (!stdin.isTTY) return;
  stdin.setRawMode(true).setEncoding('utf8');
  let asked: string | null = null;
  stdin.on('data', (pressed: string) => {
    if (pressed === 'q' || pressed === CTRL_C) process.exit(0);
    const wanted = pressed === 'y' ? asked : pressed;
    asked = null;
    const shortcut = screen.state && shortcuts(screen.state).find(({ key }) => key === wanted);
    if (!shortcut || (pressed === 'y' && shortcut.label !== 'discard')) return;
    if (shortcut.label === 'discard' && pressed !== 'y') {
      asked = pressed;
      return screen.note('Discard this brew for good? Press y to do so.');
    }
    client.send(shortcut.command, shortcut.payload).then(
      (reply) => reply.status === 'error' && screen.note(reply.error),
      (error: unknown) => screen.note(messageOf(error)),
    );
  });
}

export function register(program: Command): void {
  const command = program.command('watch').description('follow the brew live, and answer its prompts with a key');
  addClientOptions(command);
  command.action(watch);
}
