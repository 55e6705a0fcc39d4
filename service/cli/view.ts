// The state as lines of text, for `status` and `watch`.
import { OUTPUTS } from '../api/types.js';
import type { Addition, Info, State, Timer, Warning } from '../api/types.js';
import { wortProbeNow } from '../core/rig/shown.js';
import type { Settings } from '../core/settings/schema.js';
import { describeIngredient, measuresOf } from '../core/units/measures.js';
import type { Measures } from '../core/units/measures.js';
import { STAGE_NAMES } from '../core/brew/step-kinds.js';
import { formatClock, formatMinutes } from '../core/units/duration.js';
import { formatTemperature } from '../core/units/temperature.js';

const BAR_WIDTH = 30;
/** The probes that a brew can go by and that are not in the kettle. */
const PROBE_LABELS = new Map([
  ['mash', 'Mash'],
  ['outlet', 'Outlet'],
  ['sparge', 'Tank'],
]);

/** The retained documents that the lines are made from. */
export interface Documents {
  state: State;
  settings: Settings;
  info: Info;
}

export interface Line {
  label: string;
  text: string;
  tone?: 'alarm' | 'attention';
}

/** A recipe's names must not be able to steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

function bar(share: number): string {
  const filled = Math.round(Math.min(1, share) * BAR_WIDTH);
  return '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled);
}

function timerText({ state, remainingSeconds, elapsedSeconds, totalSeconds }: Timer): string {
  if (totalSeconds === null) return `${formatClock(elapsedSeconds)} (${state})`;
  const time =
    state === 'overtime'
      ? `+${formatClock(elapsedSeconds - totalSeconds)}`
      : `${formatClock(remainingSeconds ?? 0)} left`;
  return `${bar(totalSeconds > 0 ? elapsedSeconds / totalSeconds : 0)} ${time}${state === 'running' ? '' : ` (${state})`}`;
}

function nextAdditionText(next: Addition, { step, timer }: State, measures: Measures): string {
  const inSeconds = (timer?.remainingSeconds ?? 0) - (next.minutes ?? 0) * 60;
  if (next.id.startsWith(`${step?.key}-`) && inSeconds > 0)
    return `${describeIngredient(next, measures)} in ${formatClock(inSeconds)}`;
  const when = next.minutes === undefined ? '' : `, ${next.minutes} min before its end`;
  return `${describeIngredient(next, measures)} (${STAGE_NAMES[next.stage].toLowerCase()}${when})`;
}

function warningLine({ id, text }: Warning): Line {
  if (id === 'storage') return { label: 'Warning', text: `Changes are not stored. ${text}`, tone: 'alarm' };
  return { label: 'Warning', text, ...(id === 'unattended' && { tone: 'attention' }) };
}

function estimateText({ targetSeconds, promptSeconds, endSeconds }: State['estimate']): string {
  const parts = [
    ['target', targetSeconds],
    ['next prompt', promptSeconds],
    ['end', endSeconds],
  ] as const;
  return parts.flatMap(([what, seconds]) => (seconds ? [`${what} in ${formatMinutes(seconds)}`] : [])).join(', ');
}

export function describeState(documents: Documents): Line[] {
  const { state, settings, info } = documents;
  const { session, step, target, timer, additions, prompt, outputs, powerLimit, sparge } = state;
  const [{ unit }, measures] = [settings.display, measuresOf(settings.display)];
  const wort = wortProbeNow(state, info, settings);
  const degrees = (value: number | null): string => (value === null ? 'no reading' : formatTemperature(value, unit));
  const others = Object.entries(state.probes).filter(([name]) => name !== state.probe && name !== wort);
  const next = additions.find(({ status }) => status === 'waiting');
  // The count includes the step that only marks the end, which the plan does not list.
  const place = step ? `, step ${step.index + 1} of ${step.count - 1}` : '';
  const lines: (Line | false | null | undefined)[] = [
    session && { label: 'Brew', text: session.name + place },
    { label: 'Stage', text: `${state.summary} [${state.stage}]` },
    {
      label: PROBE_LABELS.get(state.probe ?? '') ?? 'Kettle',
      text: `${degrees(state.temperature)}${target === null ? '' : `, target ${degrees(target)}`}, power ${state.power} %${powerLimit === null ? '' : ` (limit ${powerLimit} %)`}${info.simulated ? ' (simulated)' : ''}`,
    },
    wort !== null && { label: 'Wort', text: degrees(state.probes[wort] ?? null) },
    sparge && { label: 'Sparge', text: sparge.target === null ? 'heating' : `target ${degrees(sparge.target)}` },
    { label: 'Probes', text: others.map(([name, value]) => `${name} ${degrees(value)}`).join(', ') },
    { label: 'On', text: OUTPUTS.filter((output) => outputs[output]).join(', ') || 'nothing' },
    timer && { label: 'Timer', text: timerText(timer) + (state.manual?.thenOff ? ', then all off' : '') },
    { label: 'Expect', text: estimateText(state.estimate) },
    next && { label: 'Next', text: nextAdditionText(next, state, measures) },
    ...additions
      .filter(({ status }) => status === 'due')
      .map((due): Line => ({ label: 'Add now', text: describeIngredient(due, measures), tone: 'attention' })),
    prompt && {
      label: 'Prompt',
      text: `${prompt.text} [${prompt.id}: ${prompt.choices.join(' | ')}]`,
      tone: 'attention',
    },
    ...state.alarms.map(({ id, text }): Line => ({ label: 'ALARM', text: `${text} [${id}]`, tone: 'alarm' })),
    ...state.warnings.map(warningLine),
  ];
  return lines.filter((line): line is Line => Boolean(line && line.text));
}

/** A line broken between words, to fit a terminal. */
export function wrapLine(line: Line, columns: number): string[] {
  const width = Math.max(20, columns - 10);
  const rows = printable(line.text).match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{1,${width}}`, 'gu')) ?? [];
  return rows.map((text, row) => formatLine({ label: row === 0 ? line.label : '', text }));
}

export const formatLine = ({ label, text }: Line): string => `${label.padEnd(8)} ${printable(text)}`;
