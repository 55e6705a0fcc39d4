// Turns the records of a log into what the summary, the exports and the chart are made of.
import type { Mode, Schedule, Stage } from '../../api/types.js';
import { LOG_VERSION, isSample, paced, parseRecord, splitLines } from './records.js';
import type { Entry, EntryOf, Outcome, PlannedStep } from './records.js';
import type { Sample } from './sample.js';
import { V1_HEATERS } from './version-1.js';

const WATT_SECONDS_PER_KWH = 3.6e6;

/** One run of the process. */
export interface Run {
  t: number;
  /** The time of day at `t` = 0, by this run's clock. */
  originMs: number;
  known: boolean;
}

export interface Point {
  t: number;
  run: Run;
  step: EntryOf<'step'> | null;
  temperature: number | null;
  target: number | null;
  probes: Record<string, number | null>;
  power: number;
  /** Percent of the time since the point before; read it with `percentOn`. */
  outputs: Record<string, number>;
  /** So far; null once a heater of unknown power has been on. */
  kwh: number | null;
}

export type Happening = Exclude<Entry, { type: 'log' | 'clock' | 'schedule' | 'plan' | 'listing' }> & {
  run: Run;
  stage: Stage;
};

export interface Log {
  id: string;
  /** Of the format that it was begun in, and so goes on in. */
  version: number;
  session: string | null;
  name: string;
  mode: Exclude<Mode, 'idle'>;
  schedule: Schedule | null;
  /** As the brew began. Null in manual mode, and in a log from version 1. */
  plan: PlannedStep[] | null;
  outcome: Outcome | 'running';
  seconds: number;
  runs: Run[];
  probes: string[];
  /** Those that were fitted or on. */
  outputs: string[];
  heaters: string[];
  points: Point[];
  happenings: Happening[];
  skippedRecords: number;
}

export const timeAt = ({ t, run }: { t: number; run: Run }): Date => new Date(run.originMs + t * 1000);

export const percentOn = ({ outputs }: Point, output: string): number =>
  Object.hasOwn(outputs, output) ? (outputs[output] ?? 0) : 0;

function addNew(known: string[], names: readonly string[]): void {
  for (const name of names) if (!known.includes(name)) known.push(name);
}

/** A run that never learnt the time of day borrows it from its neighbour, as if there had been no outage. */
function borrowTime(runs: Run[]): void {
  let originMs = runs.find((run) => run.known)?.originMs;
  if (originMs === undefined) return;
  for (const run of runs) originMs = run.originMs = run.known ? run.originMs : originMs;
}

class Reader {
  readonly log: Log;
  private run: Run = { t: 0, originMs: 0, known: false };
  /** Each heater's, where known. Null until a `run` record says which outputs are heaters. */
  private watts: Map<string, number | null> | null = null;
  private step: EntryOf<'step'> | null = null;
  private kwh: number | null = 0;

  constructor(id: string) {
    this.log = {
      id,
      version: LOG_VERSION,
      session: null,
      name: 'Damaged log',
      mode: 'auto',
      schedule: null,
      plan: null,
      outcome: 'running',
      seconds: 0,
      runs: [this.run],
      probes: [],
      outputs: [],
      heaters: [],
      points: [],
      happenings: [],
      skippedRecords: 0,
    };
  }

  addSample({ t, temperature, target, power, probes, on }: Sample): void {
    const { log, run, step } = this;
    const used = Object.entries(on).filter(([, seconds]) => seconds > 0);
    for (const [output, seconds] of used) this.addEnergy(output, seconds);
    const span = t - Math.max(run.t, log.points.at(-1)?.t ?? 0);
    const percent = (seconds: number): number => (span > 0 ? Math.min(100, Math.round((100 * seconds) / span)) : 0);
    const outputs = Object.fromEntries(used.map(([output, seconds]) => [output, percent(seconds)]));
    addNew(log.probes, Object.keys(probes));
    addNew(log.outputs, Object.keys(outputs));
    log.points.push({ t, run, step, temperature, target, probes, power, outputs, kwh: this.kwh });
    log.seconds = Math.max(log.seconds, t);
  }

  addEntry(entry: Entry): void {
    const { log } = this;
    switch (entry.type) {
      case 'log':
        Object.assign(log, { version: entry.version, session: entry.session, name: entry.name, mode: entry.mode });
        return;
      case 'listing':
        Object.assign(log, { name: entry.name, mode: entry.mode, outcome: entry.outcome });
        return;
      case 'schedule':
        log.schedule = entry.schedule;
        return;
      case 'plan':
        log.plan ??= entry.steps;
        return;
      case 'clock':
        return this.setClock(entry);
      case 'run':
        if (log.points.length + log.happenings.length > 0) log.runs.push((this.run = { ...this.run, t: entry.t }));
        log.outcome = 'running';
        this.setRig(entry);
        this.setClock(entry);
        break;
      case 'step':
        // The record that opens the log comes before its first step.
        if (!this.step) for (const earlier of log.happenings) earlier.stage = entry.stage;
        this.step = entry;
        break;
      case 'end':
        log.outcome = entry.outcome;
    }
    log.seconds = Math.max(log.seconds, entry.t);
    log.happenings.push({ ...entry, run: this.run, stage: this.step?.stage ?? 'idle' });
  }

  private setRig({ watts, outputs = [], heaters = V1_HEATERS }: EntryOf<'run'>): void {
    this.watts = new Map([...heaters.map((heater) => [heater, null] as const), ...Object.entries(watts)]);
    addNew(this.log.outputs, outputs);
    addNew(this.log.heaters, [...this.watts.keys()]);
  }

  private addEnergy(output: string, seconds: number): void {
    const watts = this.watts ? this.watts.get(output) : null;
    if (watts === undefined || this.kwh === null) return;
    this.kwh = watts ? this.kwh + (seconds * watts) / WATT_SECONDS_PER_KWH : null;
  }

  private setClock({ t, wallMs, known }: EntryOf<'run' | 'clock'>): void {
    Object.assign(this.run, { originMs: wallMs - t * 1000, known });
  }
}

/** Skips torn records. Throws `NewerVersion`. */
export async function readLog(id: string, text: string): Promise<Log> {
  const reader = new Reader(id);
  await paced(splitLines(text), (line) => {
    const record = parseRecord(line, `Log ${id}`);
    if (record === null) reader.log.skippedRecords++;
    else if (isSample(record)) reader.addSample(record);
    else reader.addEntry(record);
  });
  borrowTime(reader.log.runs);
  return reader.log;
}
