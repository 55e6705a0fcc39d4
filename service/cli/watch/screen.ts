// One screen of `watch`. The state and the keys always show; the plan and the notes share the rows that are left.
import { styleText } from 'node:util';
import { describeState, wrapLine } from '../view.js';
import type { Line } from '../view.js';
import type { Console } from './console.js';
import { stepRows, windowOf } from './plan.js';
import { shortcutsOf } from './shortcuts.js';

const LEAST_NOTE_ROWS = 2;
const LEAST_PLAN_ROWS = 4;
const INDENT = ' '.repeat(9);
const TONES = { alarm: 'red', attention: 'yellow' } as const;
const CANCEL = ['Esc', 'cancel'];
const CHOOSING = [['↑↓', 'move'], ['Enter', 'choose'], CANCEL];
const DIALOG_KEYS = {
  'yes-no': [['y', 'yes'], ['n', 'no'], CANCEL],
  number: [['Enter', 'done'], CANCEL],
  step: CHOOSING,
  list: CHOOSING,
  notice: [['Enter', 'go on']],
};
const NO_SCHEDULE = 'No schedule is loaded. Load one with: kettled send recipe/load NAME';

export const OFFLINE: Line = {
  label: 'OFFLINE',
  text: 'kettled is not running. This is the last that it said.',
  tone: 'alarm',
};

const coloured = (line: Line, columns: number): string[] =>
  wrapLine(line, columns).map((row) => (line.tone ? styleText(['bold', TONES[line.tone]], row) : row));

function keyRows({ dialog, facts }: Console, columns: number): string[] {
  const offered = shortcutsOf(facts).map(({ key, label }) => [key, label]);
  const keys = dialog
    ? [...DIALOG_KEYS[dialog.is], ...offered.filter(([key]) => key === 's')]
    : [...offered, ['q', 'quit watching']];
  const rows: string[] = [];
  let used = Infinity;
  for (const [key = '', label = ''] of keys) {
    const [text, width] = [`${styleText('bold', key)} ${label}`, key.length + 1 + label.length];
    const fits = used + 3 + width < columns;
    rows.push(fits ? `${rows.pop()}   ${text}` : text);
    used = fits ? used + 3 + width : width;
  }
  return rows;
}

/** The plan or, while one is open, a list to choose from. */
function listRows({ dialog, facts, cursor, item, scrolled }: Console, columns: number, room: number): string[] {
  const { plan, schedule, settings, state } = facts;
  if (state.mode === 'manual' || state.mode === 'autotune') return [];
  if (!schedule) return wrapLine({ label: 'Plan', text: NO_SCHEDULE }, columns);
  const listing = dialog?.is === 'list';
  const texts = listing
    ? dialog.items.map(({ text }) => wrapLine({ label: '', text }, columns)[0]?.trim() ?? '')
    : stepRows(plan.steps, settings.display.unit);
  const at = listing ? item : cursor;
  const [from, to] = windowOf(texts.length, at, Math.max(1, room - 1));
  const part = to - from < texts.length ? `${from + 1} to ${to} of ${texts.length} (↑↓ for more): ` : '';
  const heading = wrapLine({ label: listing ? 'Edit' : 'Plan', text: part + schedule.name }, columns).slice(0, 1);
  const rows = texts.slice(from, to).map((text, row) => {
    const chosen = from + row === at && (listing || scrolled || dialog?.is === 'step');
    const shown = `${chosen ? '       > ' : INDENT}${text}`.slice(0, columns - 1);
    const status = listing ? 'waiting' : plan.steps[from + row]?.status;
    if (chosen) return styleText('inverse', shown);
    return status === 'waiting' ? shown : styleText(status === 'now' ? 'bold' : 'dim', shown);
  });
  return [...heading, ...rows].slice(-room);
}

function questionLines({ dialog, typed, trouble }: Console): Line[] {
  const entry = dialog?.is === 'number' ? ` ${typed}_` : '';
  return [
    ...(trouble ? [{ label: '!', text: trouble, tone: 'alarm' } as const] : []),
    ...(dialog ? [{ label: '?', text: dialog.text + entry, tone: 'attention' } as const] : []),
  ];
}

export function screenRows(view: Console, columns: number, height: number): string[] {
  const wrapped = (lines: Line[]): string[] => lines.flatMap((line) => coloured(line, columns));
  const foot = ['', ...wrapped(questionLines(view)), ...keyRows(view, columns)];
  const choosing = view.dialog?.is === 'step' || view.dialog?.is === 'list';
  const lines = [...(view.online ? [] : [OFFLINE]), ...describeState(view.facts)];
  const stateRoom = Math.max(0, height - foot.length - (choosing ? LEAST_PLAN_ROWS + 1 : 0));
  // In a small window, what needs the brewer comes first.
  if (wrapped(lines).length > stateRoom) lines.sort((one, other) => Number(!one.tone) - Number(!other.tone));
  const head = wrapped(lines).slice(0, stateRoom);

  const notes = wrapped(view.notes).map((row) => styleText('dim', row));
  const free = height - head.length - foot.length;
  const keptForNotes = Math.min(notes.length, LEAST_NOTE_ROWS, Math.max(0, free - 2 - LEAST_PLAN_ROWS));
  const listRoom = free - 1 - (keptForNotes > 0 ? keptForNotes + 1 : 0);
  const list = listRoom > 0 ? listRows(view, columns, listRoom) : [];
  const rows = [...head, ...(list.length > 0 ? ['', ...list] : []), ...foot];
  const noteRoom = height - rows.length - 1;
  return [...rows, ...(noteRoom > 0 ? ['', ...notes.slice(-noteRoom)] : [])].slice(0, height);
}
