// A log is a file of JSON lines. `t` counts the seconds for which kettled has run this brew, and never jumps.
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as z from 'zod';
import { STAGES } from '../../api/types.js';
import type { Schedule } from '../../api/types.js';
import { isObject } from '../../core/units/plain.js';
import { NewerVersion } from '../../store/format.js';
import type { Sample } from './sample.js';
import { sampleFromList } from './version-1.js';

export const LOG_VERSION = 2;
const ITEMS_PER_TURN = 200;
const LATEST_DATE_MS = 4e12;

const t = z.number().min(0).max(1e9);
const wallMs = z.number().min(0).max(LATEST_DATE_MS);
const names = z.array(z.string());
const mode = z.enum(['auto', 'manual', 'autotune']);
const outcome = z.enum(['done', 'aborted', 'stopped', 'interrupted']);
const plannedStep = z.object({
  key: z.string(),
  stage: z.enum(STAGES),
  name: z.string(),
  target: z.number().nullable(),
  seconds: t.nullable(),
  // The brew was started from a later step.
  leftOut: z.boolean().optional(),
});

export const entrySchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('log'), t, version: z.number(), session: z.string(), name: z.string(), mode }),
  // Opens each run of the process. A `clock` record corrects the time of day for the whole of its run.
  z.object({
    type: z.literal('run'),
    t,
    wallMs,
    known: z.boolean(),
    watts: z.record(z.string(), z.number()),
    outputs: names.optional(),
    heaters: names.optional(),
  }),
  z.object({ type: z.literal('clock'), t, wallMs, known: z.boolean() }),
  z.object({ type: z.literal('schedule'), t, schedule: z.custom<Schedule>((value) => value instanceof Object) }),
  // The plan as the brew began, whatever was changed later.
  z.object({ type: z.literal('plan'), t, steps: z.array(plannedStep) }),
  z.object({ type: z.literal('change'), t, change: z.string(), text: z.string() }),
  z.object({
    type: z.literal('step'),
    t,
    // Only in a brew, and not from version 1. `visit` counts up whenever a step begins, or begins again.
    key: z.string().optional(),
    kind: z.string().optional(),
    visit: z.number().optional(),
    // Where the stage does not say it: "Protein rest".
    name: z.string().optional(),
    stage: z.enum(STAGES),
    number: z.number(),
    of: z.number(),
    timer: z.enum(['waiting', 'running', 'paused', 'overtime']).nullable(),
    plannedSeconds: z.number().nullable(),
    target: z.number().nullable(),
    paused: z.boolean(),
    holding: z.boolean().optional(),
  }),
  z.object({ type: z.literal('prompt'), t, id: z.string(), text: z.string() }),
  z.object({
    type: z.literal('addition'),
    t,
    id: z.string(),
    name: z.string(),
    grams: z.number().optional(),
    amount: z.object({ value: z.number(), unit: z.string() }).optional(),
    status: z.enum(['due', 'added']),
  }),
  z.object({
    type: z.literal('alarm'),
    t,
    id: z.string(),
    vessel: z.string().optional(),
    text: z.string(),
    raised: z.boolean(),
  }),
  // `wallMs` dates one that was added after the end.
  z.object({ type: z.literal('note'), t, text: z.string(), wallMs: wallMs.optional() }),
  z.object({
    type: z.literal('gravity'),
    t,
    gravity: z.number(),
    label: z.string().optional(),
    wallMs: wallMs.optional(),
  }),
  z.object({ type: z.literal('end'), t, outcome }),
  // The last line of a finished log, so that a list reads no more than that.
  z.object({
    type: z.literal('listing'),
    t,
    name: z.string(),
    mode,
    startedAt: z.string().nullable(),
    outcome,
    kwh: z.number().nullable(),
  }),
]);

export type Entry = z.infer<typeof entrySchema>;
export type EntryOf<Type extends Entry['type']> = Extract<Entry, { type: Type }>;
export type PlannedStep = z.infer<typeof plannedStep>;
export type Outcome = z.infer<typeof outcome>;

export type LogRecord = Entry | Sample;

export const isSample = (record: LogRecord): record is Sample => !('type' in record);

const isNumber = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) <= 1e9;
const isReading = (value: unknown): boolean => value === null || isNumber(value);

/** By hand, since samples are most of a log. */
function checkSample(record: Record<string, unknown>): record is Sample {
  const { t, temperature, target, power, probes, on } = record;
  return (
    [t, power].every(isNumber) &&
    [temperature, target].every(isReading) &&
    isObject(probes) &&
    Object.values(probes).every(isReading) &&
    isObject(on) &&
    Object.values(on).every(isNumber)
  );
}

/** Null for a torn line. */
export function parseRecord(line: string, file: string): LogRecord | null {
  let value: unknown;
  try {
    value = JSON.parse(line.trim());
  } catch {
    return null;
  }
  if (Array.isArray(value)) value = sampleFromList(value);
  const version = (value as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > LOG_VERSION) throw new NewerVersion(file, version, LOG_VERSION);
  if (isObject(value) && !('type' in value)) return checkSample(value) ? value : null;
  return entrySchema.safeParse(value).data ?? null;
}

/** A power cut can leave zero bytes where a line should be. */
export const splitLines = (text: string): string[] => text.split(/[\n\0]+/).filter((line) => line.trim() !== '');

/** Goes through a long list a slice at a time, so that a control tick never waits for it. */
export async function paced<Item>(items: readonly Item[], visit: (item: Item) => void): Promise<void> {
  for (let from = 0; from < items.length; from += ITEMS_PER_TURN) {
    await nextTurn();
    items.slice(from, from + ITEMS_PER_TURN).forEach((item) => visit(item));
  }
}
