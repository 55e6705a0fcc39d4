// Writes down one session. It works from differences in the state, so a resumed log catches up on whatever a kill cut off.
import type { Service } from '../../engine/service.js';
import type { State } from '../../api/types.js';
import type { AppendFile } from '../../store/append.js';
import { round } from '../../core/units/temperature.js';
import type { Log } from './log.js';
import { LOG_VERSION } from './records.js';
import type { Entry, EntryOf, Sample } from './records.js';
import { sampleAsList } from './version-1.js';

const SYNC_SECONDS = 300;
/** While the disk refuses them, samples beyond this many lines are dropped: more than a day's worth. */
const LONGEST_BACKLOG = 10_000;
const DAY_SECONDS = 86_400;

/** A manual run may be left on for weeks. */
const sampleSeconds = (t: number): number => (t < DAY_SECONDS ? 10 : t < 7 * DAY_SECONDS ? 60 : 600);

const stepKey = ({ stage, number, timer, paused }: EntryOf<'step'>): string => `${stage} ${number} ${timer} ${paused}`;
const alarmKey = ({ id, vessel }: { id: string; vessel?: string }): string => `${id} ${vessel}`;
const reading = (celsius: number | null): number | null => (celsius === null ? null : round(celsius, 2));

export class Recorder {
  readonly mode: Log['mode'];
  private readonly originMs: number;
  private readonly additions = new Map<string, string>();
  private readonly alarms = new Map<string, EntryOf<'alarm'>>();
  private readonly version: number;
  private readonly on = new Map<string, number>();
  private sampledAt: number;
  private syncedAt: number;
  private step = '';
  private prompt: string | undefined;

  /** `earlier` is what the log held before a restart. */
  constructor(
    readonly id: string,
    readonly session: NonNullable<State['session']>,
    private readonly file: AppendFile,
    private readonly service: Service,
    earlier: Log | null,
  ) {
    const { clock } = service;
    const { mode } = service.phase();
    const t = earlier?.seconds ?? 0;
    this.mode = mode === 'idle' ? 'manual' : mode;
    this.version = earlier?.version ?? LOG_VERSION;
    this.originMs = clock.monotonicMs() - t * 1000;
    this.sampledAt = this.syncedAt = t;
    for (const happening of earlier?.happenings ?? []) this.remember(happening);
    if (!earlier)
      this.write({ type: 'log', t, version: LOG_VERSION, session: session.id, name: session.name, mode: this.mode });
    const { outputs, heaters, watts } = service.info();
    const wallMs = Math.round(clock.wallMs());
    this.write({ type: 'run', t, wallMs, known: clock.wallKnown(), watts, outputs, heaters }, true);
    const schedule = this.mode === 'auto' && !earlier?.schedule && service.schedule();
    if (schedule) this.write({ type: 'schedule', t, schedule });
  }

  /** The log's own time. */
  get t(): number {
    return Math.round((this.service.clock.monotonicMs() - this.originMs) / 1000);
  }

  /** Ties the log's time to the time of day as it is known now. */
  clockEntry(): Entry {
    const { clock } = this.service;
    const wallMs = Math.round(clock.wallMs() - (clock.monotonicMs() - this.originMs));
    return { type: 'clock', t: 0, wallMs, known: clock.wallKnown() };
  }

  /** Returns whether a sample is due. */
  tick(onSeconds: Readonly<Record<string, number>>): boolean {
    const { on, t } = this;
    for (const [output, seconds] of Object.entries(onSeconds)) {
      if (seconds > 0) on.set(output, (on.get(output) ?? 0) + seconds);
    }
    return t - this.sampledAt >= sampleSeconds(t);
  }

  sample({ temperature, target, power, probes }: State): void {
    const { t } = this;
    this.sampledAt = t;
    if (this.file.backlog > LONGEST_BACKLOG) return;
    const sample: Sample = {
      t,
      temperature: reading(temperature),
      target: reading(target),
      power: round(power, 0),
      probes: Object.fromEntries(Object.entries(probes).map(([name, value]) => [name, reading(value)])),
      on: Object.fromEntries([...this.on].map(([output, seconds]) => [output, round(seconds, 2)])),
    };
    const sync = t - this.syncedAt >= SYNC_SECONDS;
    if (sync) this.syncedAt = t;
    this.on.clear();
    this.file.append(JSON.stringify(this.version === 1 ? sampleAsList(sample) : sample), sync);
  }

  observe({ stage, step, timer, target, paused, prompt, additions, alarms }: State): void {
    const { t } = this;
    const { number = 1, of = 1 } = step ?? {};
    const timing = { timer: timer?.state ?? null, plannedSeconds: timer?.totalSeconds ?? null };
    const entry: Entry = { type: 'step', t, stage, number, of, ...timing, target: reading(target), paused };
    if (stepKey(entry) !== this.step) this.write(entry);
    if (prompt && prompt.id !== this.prompt) this.write({ type: 'prompt', t, id: prompt.id, text: prompt.text });
    this.prompt = prompt?.id;
    for (const { id, name, grams, amount, status } of additions) {
      if (status !== 'waiting' && status !== this.additions.get(id))
        this.write({ type: 'addition', t, id, name, grams, amount, status });
    }
    for (const { id, vessel, text } of alarms) {
      if (!this.alarms.has(alarmKey({ id, vessel }))) this.write({ type: 'alarm', t, id, vessel, text, raised: true });
    }
    for (const [key, raised] of this.alarms) {
      if (!alarms.some((alarm) => alarmKey(alarm) === key))
        this.write({ type: 'alarm', t, id: raised.id, vessel: raised.vessel, text: '', raised: false });
    }
  }

  write(entry: Entry, sync = false): void {
    this.remember(entry);
    this.file.append(JSON.stringify(entry), sync);
  }

  private remember(entry: Entry): void {
    if (entry.type === 'step') this.step = stepKey(entry);
    if (entry.type === 'addition') this.additions.set(entry.id, entry.status);
    if (entry.type === 'alarm' && entry.raised) this.alarms.set(alarmKey(entry), entry);
    if (entry.type === 'alarm' && !entry.raised) this.alarms.delete(alarmKey(entry));
  }
}
