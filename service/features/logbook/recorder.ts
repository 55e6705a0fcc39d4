// Writes down one session. It works from differences in the state, so a resumed log catches up on whatever a kill cut off.
import type { Service } from '../../engine/service.js';
import type { BrewPlan, PlanStep, State } from '../../api/types.js';
import { kindNow } from '../../core/brew/step-kinds.js';
import type { AppendFile } from '../../store/append.js';
import { round } from '../../core/units/temperature.js';
import type { Log } from './log.js';
import { LOG_VERSION } from './records.js';
import type { Entry, EntryOf, PlannedStep } from './records.js';
import type { Sample } from './sample.js';
import { sampleAsList } from './version-1.js';

const SYNC_SECONDS = 300;
/** While the disk refuses them, samples beyond this many lines are dropped: more than a day's worth. */
const LONGEST_BACKLOG = 10_000;
const DAY_SECONDS = 86_400;

const HOUR_SECONDS = 3600;

/** By the time in one step: a manual run may be left on for weeks, and little happens in a week of souring. */
function sampleSeconds(inStep: number, sealed: boolean): number {
  if (sealed) return inStep < HOUR_SECONDS ? 10 : inStep < DAY_SECONDS ? 60 : 600;
  return inStep < DAY_SECONDS ? 10 : inStep < 7 * DAY_SECONDS ? 60 : 600;
}

type StepEntry = EntryOf<'step'>;

const standing = ({ stage, number, visit, timer, paused, holding }: StepEntry): string =>
  [stage, number, visit, timer, paused, holding].join();
const alarmKey = ({ id, vessel }: { id: string; vessel?: string }): string => `${id} ${vessel}`;
const reading = (celsius: number | null): number | null => (celsius === null ? null : round(celsius, 2));

const planned = ({ key, stage, name, target, minutes, status }: PlanStep): PlannedStep => ({
  key,
  stage,
  name,
  target: reading(target),
  seconds: minutes === null ? null : Math.round(minutes * 60),
  ...(status === 'done' && { leftOut: true }),
});

export class Recorder {
  readonly mode: Log['mode'];
  private readonly originMs: number;
  private readonly additions = new Map<string, string>();
  private readonly alarms = new Map<string, EntryOf<'alarm'>>();
  private readonly version: number;
  private readonly on = new Map<string, number>();
  private sampledAt: number;
  private syncedAt: number;
  private step: StepEntry | null = null;
  private stepBegan = 0;
  private sealed = false;
  /** Of the step's timer, when last seen by this process. */
  private elapsedSeconds = 0;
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
    if (schedule && !earlier) this.write({ type: 'plan', t, steps: service.plan().steps.map(planned) }, true);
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
    return t - this.sampledAt >= sampleSeconds(t - this.stepBegan, this.sealed);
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

  noteChange({ change, text }: { change: string; text: string }): void {
    this.write({ type: 'change', t: this.t, change, text }, true);
  }

  observe(state: State): void {
    const { t } = this;
    const { prompt, additions, alarms } = state;
    this.observeStep(state);
    if (prompt && prompt.id !== this.prompt) this.write({ type: 'prompt', t, id: prompt.id, text: prompt.text });
    this.prompt = prompt?.id;
    for (const { id, name, grams, amount, status } of additions) {
      // Going back makes an addition that was skipped over wait again.
      if (status === 'waiting') this.additions.delete(id);
      else if (status !== this.additions.get(id)) this.write({ type: 'addition', t, id, name, grams, amount, status });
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

  private observeStep(state: State): void {
    const { stage, step, timer, target, paused, holding } = state;
    const { number = 1, of = 1 } = step ?? {};
    const [before, kind] = [this.step, kindNow(state)];
    const entry: StepEntry = {
      type: 'step',
      t: this.t,
      ...this.identify(state),
      stage,
      number,
      of,
      timer: timer?.state ?? null,
      plannedSeconds: timer?.totalSeconds ?? null,
      target: reading(target),
      paused,
      ...(holding && { holding }),
    };
    this.sealed = kind?.sealed === true;
    this.elapsedSeconds = timer?.elapsedSeconds ?? 0;
    // A delay that ends at a time of day is always being set anew.
    const altered =
      kind && !kind.followsClock && (entry.target !== before?.target || entry.plannedSeconds !== before.plannedSeconds);
    if (!before || standing(entry) !== standing(before) || altered) this.write(entry, entry.visit !== before?.visit);
  }

  /** A timer that has gone backwards has begun again. */
  private identify(state: State): Pick<StepEntry, 'key' | 'kind' | 'visit' | 'name'> {
    const { step, stage, timer } = state;
    const [before, kind] = [this.step, kindNow(state)];
    if (!step || !kind) return {};
    const again = (timer?.elapsedSeconds ?? 0) < this.elapsedSeconds;
    // A step that version 1 began is finished in its terms.
    if (before && !before.key && before.stage === stage && before.number === step.number && !again) return {};
    const visit = (before?.visit ?? 0) + (again || step.key !== before?.key ? 1 : 0);
    const { name } = (this.service.retained('plan') as BrewPlan).steps.find(({ key }) => key === step.key) ?? kind;
    const named = kind.continues || kind.uncounted || name.replace(/ \d+$/, '') !== kind.name;
    return { key: step.key, kind: step.kind, visit, ...(named && { name }) };
  }

  private remember(entry: Entry): void {
    if (entry.type === 'step') {
      if (entry.visit !== this.step?.visit) this.stepBegan = entry.t;
      this.step = entry;
    }
    if (entry.type === 'addition') this.additions.set(entry.id, entry.status);
    if (entry.type === 'alarm' && entry.raised) this.alarms.set(alarmKey(entry), entry);
    if (entry.type === 'alarm' && !entry.raised) this.alarms.delete(alarmKey(entry));
  }
}
