// The panel as pure functions: facts and a view give lines; with a press they give the next view and a command.
import { KEYS } from '../../api/types.js';
import type { Key, State } from '../../api/types.js';
import { COLUMNS, TEXT_ROWS, cut } from './layout.js';
import type { Effect, Facts, Keys, Page, Press, Screen } from './screen.js';
import { ANYONE_THERE, alarmKey, alarmScreen, isUnattended } from './screens/alarms.js';
import { brewScreen } from './screens/brew.js';
import { idleScreen } from './screens/idle.js';
import { autotuneScreen, manualScreen } from './screens/manual.js';
import { promptScreen } from './screens/prompts.js';

const LABEL_COLUMNS = COLUMNS / KEYS.length;

/** The panel's own state. */
export interface View {
  /** The last one shows. With none, the home screen of the controller's mode does. */
  pages: readonly Page[];
  situation: string;
  /** The alarms that stand, and those of them that the brewer has put aside. */
  alarms: readonly string[];
  hidden: readonly string[];
  /** A prompt or an alarm has pushed a page aside. The next press was meant for that page, and only takes note. */
  barged: boolean;
  hint: string | null;
}

export const FIRST_VIEW: View = { pages: [], situation: '', alarms: [], hidden: [], barged: false, hint: null };

/** Pages last only as long as this stays the same: a Skip that was offered for one step must not hit the next. */
function situationOf({ mode, session, step, prompt, additions }: State): string {
  const announced = additions.filter(({ status }) => status !== 'waiting').length;
  return [mode, session?.id, step?.key, prompt?.id, announced].join();
}

/** Takes up what has happened to the controller. */
export function follow(view: View, state: State): View {
  const [situation, alarms] = [situationOf(state), state.alarms.map(alarmKey)];
  const moved = situation !== view.situation;
  const alarmed = alarms.some((alarm) => !view.alarms.includes(alarm));
  const hidden = view.hidden.filter((alarm) => alarms.includes(alarm));
  if (!moved && !alarmed && alarms.length === view.alarms.length) return view;
  const asking = state.prompt !== null || hidden.length < alarms.length;
  const closes = moved || alarmed;
  const barged = asking && (view.barged || (closes && view.pages.length > 0));
  return { pages: closes ? [] : view.pages, situation, alarms, hidden, barged, hint: null };
}

function homeScreen(facts: Facts, hidden: readonly string[]): Screen {
  const { alarms, prompt, mode, manual } = facts.state;
  const alarm = alarms.find((each) => !hidden.includes(alarmKey(each)));
  if (alarm) return alarmScreen(facts, alarm);
  if (prompt) return promptScreen(facts, prompt);
  if (manual) return manualScreen(facts, manual);
  return { auto: brewScreen, autotune: autotuneScreen, idle: idleScreen, manual: idleScreen }[mode](facts);
}

export function screenOf(facts: Facts, view: View): Screen {
  if (isUnattended(facts.state) && view.hidden.length === view.alarms.length) return ANYONE_THERE;
  const screen = view.pages.at(-1)?.(facts) ?? homeScreen(facts, view.hidden);
  return view.barged ? { rows: screen.rows, keys: { heat: { label: 'Seen' } }, asks: true } : screen;
}

/** The last label keeps to the right edge, so that a five-letter one before it does not run into it. */
function labelRow(keys: Keys): string {
  return KEYS.map((key) => {
    const label = cut((keys[key] || undefined)?.label ?? '', LABEL_COLUMNS);
    return key === 'pump' ? label.padStart(LABEL_COLUMNS) : label.padEnd(LABEL_COLUMNS);
  }).join('');
}

/** Four lines of twenty characters. */
export function linesOf({ rows, keys }: Screen, hint: string | null = null): string[] {
  const text = Array.from({ length: TEXT_ROWS }, (_, row) => (row === TEXT_ROWS - 1 && hint) || (rows[row] ?? ''));
  return [...text.map((row) => cut(row).padEnd(COLUMNS)), labelRow(keys)];
}

/** Up with Down, or a flat hand on the keys. */
export const stops = (keys: readonly Key[]): boolean =>
  keys.length > 2 || (keys.includes('up') && keys.includes('down'));

function effectOf(facts: Facts, view: View, { keys, long }: Press): Effect {
  if (stops(keys)) return { send: ['stop'], close: Infinity };
  if (view.barged) return {};
  const bindings = screenOf(facts, view).keys;
  const gesture = KEYS.filter((key) => keys.includes(key)).join('+');
  return (long && bindings[`long ${gesture}` as keyof Keys]) || bindings[gesture as keyof Keys] || {};
}

export function press(facts: Facts, view: View, pressed: Press): { view: View } & Pick<Effect, 'send' | 'openReply'> {
  const { send, openReply, close = 0, open, hint = null, alarms } = effectOf(facts, view, pressed);
  const kept = view.pages.slice(0, Math.max(0, view.pages.length - close));
  const shown = view.alarms.find((alarm) => !view.hidden.includes(alarm));
  const hidden = alarms === 'show' ? [] : alarms === 'hide' && shown ? [...view.hidden, shown] : view.hidden;
  return { view: { ...view, pages: open ? [...kept, open] : kept, hidden, barged: false, hint }, send, openReply };
}
