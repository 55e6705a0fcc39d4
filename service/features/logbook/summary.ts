import { formatMinutes } from '../../core/units/duration.js';
import { round } from '../../core/units/temperature.js';
import type { Unit } from '../../core/units/temperature.js';
import { timeAt } from './log.js';
import type { Log } from './log.js';
import { stepLines } from './step-lines.js';
import { restsOf, stepResults } from './step-results.js';
import type { RestResult, StepResult } from './step-results.js';
import { describe, plain } from './words.js';

/** The exports have them all. */
const MOST_CHANGES = 50;

export interface Listing {
  id: string;
  name: string;
  mode: Log['mode'];
  startedAt: string | null;
  /** Without the time that kettled was off. */
  seconds: number;
  outcome: Log['outcome'];
  kwh: number | null;
}

export interface Summary extends Listing {
  /** False if any part of it ran on a clock that nothing vouched for. */
  timeKnown: boolean;
  rests: RestResult[];
  /** There when the log has the brew's first plan. */
  steps?: StepResult[];
  /** There with `steps`, or when there were any. */
  changes?: { seconds: number; change: string; text: string }[];
  alarms: number;
  gravities: { gravity: number; label?: string }[];
  skippedRecords: number;
  text: string;
}

export function listingOf(log: Log): Listing {
  const { id, name, mode, seconds, outcome, runs, points } = log;
  const kwh = points.at(-1)?.kwh;
  const startedAt = runs[0]?.originMs ? timeAt({ t: 0, run: runs[0] }).toISOString() : null;
  return { id, name, mode, startedAt, seconds, outcome, kwh: kwh === null ? null : round(kwh ?? 0, 2) };
}

export const headline = ({ outcome, seconds, kwh }: Listing): string =>
  `${outcome}, ${formatMinutes(seconds)}${kwh === null ? '' : `, ${kwh} kWh`}`;

export function summarise(log: Log, unit: Unit): Summary {
  const listing = listingOf(log);
  const steps = stepResults(log);
  const changes = log.happenings.filter((happening) => happening.type === 'change');
  const listed = changes.slice(0, MOST_CHANGES).map(({ t, change, text }) => ({ seconds: t, change, text }));
  const alarms = log.happenings.filter((happening) => happening.type === 'alarm' && happening.raised).length;
  const readings = log.happenings.filter((happening) => happening.type === 'gravity');
  const lines = [
    `${log.name}: ${headline(listing)}`,
    ...stepLines(steps, unit),
    ...listed.map(({ seconds, text }) => `Changed after ${formatMinutes(seconds)}: ${text}`),
    ...(changes.length > listed.length ? [`${changes.length - listed.length} more changes are in the exports.`] : []),
    ...readings.map((reading) => describe(log, reading, unit)),
    ...(alarms > 0 ? [`Alarms: ${alarms}`] : []),
  ];
  return {
    ...listing,
    timeKnown: log.runs.every((run) => run.known),
    rests: restsOf(steps),
    ...(log.plan && { steps }),
    ...((log.plan || listed.length > 0) && { changes: listed }),
    alarms,
    gravities: readings.map(({ gravity, label }) => ({ gravity, ...(label ? { label } : {}) })),
    skippedRecords: log.skippedRecords,
    text: lines.map(plain).join('\n'),
  };
}
