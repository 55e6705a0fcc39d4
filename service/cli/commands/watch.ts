import type { Command } from 'commander';
import { messageOf } from '../../api/errors.js';
import type { BrewEvent, EventType, Reply } from '../../api/types.js';
import { addClientOptions, connectClient } from '../client.js';
import type { Client, ClientOptions } from '../client.js';
import { describeState, formatLine } from '../view.js';
import type { Line } from '../view.js';
import { Console } from '../watch/console.js';
import type { Facts } from '../watch/dialog.js';
import { stepRows } from '../watch/plan.js';
import { OFFLINE, screenRows } from '../watch/screen.js';

const [ENTER_SCREEN, LEAVE_SCREEN] = ['\x1b[?1049h\x1b[?25l', '\x1b[?25h\x1b[?1049l'];
const [HOME, CLEAR_LINE, CLEAR_BELOW, BELL] = ['\x1b[H', '\x1b[K', '\x1b[J', '\x07'];
const CTRL_C = '\x03';
const RINGING: EventType[] = ['prompt', 'addition', 'alarm', 'boil-soon'];
const KEY_NAMES = new Map(
  Object.entries({
    '\x1b[A': 'up',
    '\x1bOA': 'up',
    '\x1b[B': 'down',
    '\x1bOB': 'down',
    '\x1b[5~': 'pageup',
    '\x1b[6~': 'pagedown',
    '\x1b': 'escape',
    '\r': 'enter',
    '\n': 'enter',
    '\x7f': 'backspace',
    '\b': 'backspace',
    '=': '+',
  }),
);
// eslint-disable-next-line no-control-regex -- an arrow key is an escape sequence
const ONE_KEY = /\x1b\[[\d;]*[A-Za-z~]|\x1bO[A-Z]|[^]/gu;

interface Output {
  show(facts: Facts, online: boolean): void;
  tell(event: BrewEvent): void;
}

const timed = (text: string): Line => ({ label: new Date().toTimeString().slice(0, 8), text });

/** Each state and event in turn, and the plan whenever it has changed. */
function toPipe(): Output {
  const print = (lines: Line[], end: string): void => void process.stdout.write(lines.map(formatLine).join('\n') + end);
  let printed = '';
  return {
    show(facts, online) {
      const steps = stepRows(facts.plan.steps, facts.settings.display.unit);
      const plan = String(steps) === printed ? [] : steps.map((text, at) => ({ label: at === 0 ? 'Plan' : '', text }));
      printed = String(steps);
      print([...(online ? [] : [OFFLINE]), ...describeState(facts), ...plan], '\n\n');
    },
    tell: ({ text }) => print([timed(text)], '\n'),
  };
}

function troubleIn(reply: Reply): string | null {
  if (reply.status === 'error') return reply.reason ?? reply.error;
  return reply.warning ?? (reply.data as { warning?: string }).warning ?? null;
}

function toTerminal(client: Client): Output {
  const { stdout, stdin } = process;
  let view: Console | undefined;
  const draw = (): void => {
    const rows = view ? screenRows(view, stdout.columns || 80, stdout.rows || 24) : [];
    stdout.write(`${HOME}${rows.join(`${CLEAR_LINE}\n`)}${CLEAR_BELOW}`);
  };
  const press = async (key: string): Promise<void> => {
    if (key === 'q' || key === CTRL_C) process.exit(0);
    const call = view?.press(key);
    draw();
    if (!view || !call) return;
    const trouble = await client.send(call.command, call.payload).then(troubleIn, messageOf);
    view.trouble = trouble ?? view.trouble;
    draw();
  };

  stdout.write(ENTER_SCREEN);
  stdout.on('resize', draw);
  process.on('exit', () => stdout.write(LEAVE_SCREEN));
  if (stdin.isTTY) {
    stdin.setRawMode(true).setEncoding('utf8');
    stdin.on('data', (typed: string) => {
      for (const [key] of typed.matchAll(ONE_KEY)) void press(KEY_NAMES.get(key) ?? key);
    });
  }
  return {
    show(facts, online) {
      (view ??= new Console(facts)).follow(facts);
      view.online = online;
      draw();
    },
    tell(event) {
      if (RINGING.includes(event.type) || (event.type === 'warning' && event.id === 'unattended')) stdout.write(BELL);
      view?.note(timed(event.text));
      draw();
    },
  };
}

async function watch(options: ClientOptions): Promise<void> {
  const client = await connectClient(options);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(0));
  process.stdout.on('error', () => process.exit(0));
  const output = process.stdout.isTTY ? toTerminal(client) : toPipe();

  const known: Partial<Facts> = {};
  let online = true;
  const show = (): void => {
    const { state, settings, info, plan = { steps: [] }, schedule = null } = known;
    if (state && settings && info) output.show({ state, settings, info, plan, schedule }, online);
  };
  // The state comes last, so that the first screen is whole.
  for (const name of ['settings', 'info', 'schedule', 'plan', 'state'] as const) {
    client.watch(name, (payload) => {
      if (payload.length === 0) return;
      Object.assign(known, { [name]: JSON.parse(payload.toString()) as unknown });
      show();
    });
  }
  client.watch('event', (payload) => payload.length > 0 && output.tell(JSON.parse(payload.toString()) as BrewEvent));
  client.watch('availability', (payload) => {
    online = payload.toString() === 'online';
    show();
  });
}

export function register(program: Command): void {
  const command = program.command('watch').description('follow the brew and its plan live, and steer it with keys');
  addClientOptions(command);
  command.action(watch);
}
