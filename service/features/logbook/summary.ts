import type { Stage } from '../../api/types.js';
import { formatClock, formatMinutes } from '../../core/units/duration.js';
import { formatTemperature, round } from '../../core/units/temperature.js';
import type { Unit } from '../../core/units/temperature.js';
import { timeAt } from './log.js';
import type { Log } from './log.js';
import { describe, plain, stepId, stepName } from './words.js';

const TIMED_STAGES: readonly Stage[] = ['rest', 'mash-out', 'boil', 'hop-stand', 'whirlpool', 'manual'];
/** Elsewhere the target is a floor or a threshold, so being away from it is no fault. */
const HELD_STAGES: readonly Stage[] = ['rest', 'mash-out', 'manual'];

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

export interface RestResult {
  name: string;
  stage: Stage;
  target: number | null;
  plannedSeconds: number;
  /** From the start of its timer to the end of the step, pauses and extensions included. */
  actualSeconds: number;
  /** The reading furthest from the target in that time; negative is too cold. */
  worstDeviation: number | null;
}

export interface Summary extends Listing {
  /** False if any part of it ran on a clock that nothing vouched for. */
  timeKnown: boolean;
  rests: RestResult[];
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

function restResults(log: Log): RestResult[] {
  const steps = log.happenings.filter((happening) => happening.type === 'step');
  const rests = new Map<string, RestResult & { from: number | null }>();
  steps.forEach((step, at) => {
    const { stage, target, plannedSeconds, timer, t } = step;
    if (!TIMED_STAGES.includes(stage) || plannedSeconds === null) return;
    const rest = rests.get(stepId(step)) ?? {
      name: stepName(step),
      stage,
      target,
      plannedSeconds,
      actualSeconds: 0,
      worstDeviation: null,
      from: null,
    };
    rests.set(stepId(step), rest);
    rest.target ??= target;
    if (timer === 'running' || timer === 'overtime') rest.from ??= t;
    if (rest.from !== null) rest.actualSeconds = (steps[at + 1]?.t ?? log.seconds) - rest.from;
  });
  for (const { t, step, temperature, target } of log.points) {
    const rest = step && rests.get(stepId(step));
    if (!rest || !HELD_STAGES.includes(rest.stage) || temperature === null || t < (rest.from ?? Infinity)) continue;
    const deviation = round(temperature - (target ?? rest.target ?? temperature), 2);
    if (Math.abs(deviation) >= Math.abs(rest.worstDeviation ?? 0)) rest.worstDeviation = deviation;
  }
  return [...rests.values()].map(({ name, stage, target, plannedSeconds, actualSeconds, worstDeviation }) => ({
    name,
    stage,
    target,
    plannedSeconds,
    actualSeconds,
    worstDeviation,
  }));
}

function restLine(
  { name, stage, target, plannedSeconds, actualSeconds, worstDeviation }: RestResult,
  unit: Unit,
): string {
  const at = target === null || stage === 'boil' ? '' : ` at ${formatTemperature(target, unit)}`;
  const off = formatTemperature(Math.abs(worstDeviation ?? 0), unit, true);
  const worst = worstDeviation === null ? '' : `, at worst ${off} ${worstDeviation < 0 ? 'under' : 'over'}`;
  return `${name}${at}: planned ${formatClock(plannedSeconds)}, actual ${formatClock(actualSeconds)}${worst}`;
}

export const headline = ({ outcome, seconds, kwh }: Listing): string =>
  `${outcome}, ${formatMinutes(seconds)}${kwh === null ? '' : `, ${kwh} kWh`}`;

export function summarise(log: Log, unit: Unit): Summary {
  const listing = listingOf(log);
  const rests = restResults(log);
  const alarms = log.happenings.filter((happening) => happening.type === 'alarm' && happening.raised).length;
  const readings = log.happenings.filter((happening) => happening.type === 'gravity');
  const lines = [
    `${log.name}: ${headline(listing)}`,
    ...rests.map((rest) => restLine(rest, unit)),
    ...readings.map((reading) => describe(log, reading, unit)),
    ...(alarms > 0 ? [`Alarms: ${alarms}`] : []),
  ];
  return {
    ...listing,
    timeKnown: log.runs.every((run) => run.known),
    rests,
    alarms,
    gravities: readings.map(({ gravity, label }) => ({ gravity, ...(label ? { label } : {}) })),
    skippedRecords: log.skippedRecords,
    text: lines.map(plain).join('\n'),
  };
}
