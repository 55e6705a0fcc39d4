// Which logs go, and when. A lower `log.keep` may be a slip, so nothing is deleted for a day after it is set.
// That day is counted in running time: no wrong or jumping clock can shorten it, and the warning shows for all of it.
import * as z from 'zod';
import type { Service } from '../../engine/service.js';
import type { Format, StoredFile } from '../../store/store.js';

const WAIT_MS = 86_400_000;
const SAVE_EVERY_MS = 3_600_000;

const waitSchema = z.object({ from: z.number(), to: z.number(), leftMs: z.number().min(0).max(WAIT_MS) });
type Wait = z.infer<typeof waitSchema>;
const WAIT_FORMAT: Format<Wait> = { version: 1, parse: (data) => waitSchema.parse(data) };

export interface PendingDeletion {
  logs: number;
  inSeconds: number;
}

export class Retention {
  private readonly file: StoredFile<Wait>;
  private keep: number;
  /** `from` is the limit before it was lowered. */
  private wait: { from: number; endsAtMs: number } | null = null;
  private savedAtMs = 0;

  /** `ids` is the folder's own list, oldest first. */
  constructor(
    private readonly service: Service,
    private readonly ids: readonly string[],
  ) {
    this.file = service.store.file('log-keep', WAIT_FORMAT);
    const stored = this.file.load();
    this.keep = stored?.to ?? service.settings().log.keep;
    if (stored) this.wait = { from: stored.from, endsAtMs: this.nowMs + stored.leftMs };
    // A restored backup can bring more logs than its own setting keeps.
    else if (this.surplus.length > 0) this.beginWait(ids.length);
    this.followSetting();
  }

  /** The logs to delete now. The limit is at least 1, so the running log is never among them. */
  get due(): string[] {
    return this.wait ? [] : this.surplus;
  }

  get pending(): PendingDeletion | undefined {
    const logs = this.surplus.length;
    return this.wait && logs > 0 ? { logs, inSeconds: Math.ceil(this.leftMs / 1000) } : undefined;
  }

  followSetting(): void {
    const { keep } = this.service.settings().log;
    if (keep !== this.keep) {
      const from = this.wait?.from ?? this.keep;
      this.keep = keep;
      if (keep < from || this.surplus.length > 0) this.beginWait(from);
      else this.endWait();
    }
    this.tell();
  }

  /** Returns whether the wait has just ended. */
  tick(): boolean {
    if (!this.wait) return false;
    if (this.leftMs === 0) {
      this.endWait();
      return true;
    }
    // Without a log at stake, an idle kettle leaves its card alone.
    if (this.nowMs - this.savedAtMs >= SAVE_EVERY_MS && this.ids.length > this.keep) this.save();
    return false;
  }

  /** Brings the warning up to date with the folder. */
  tell(): void {
    const going = this.wait ? this.surplus : [];
    const which =
      going.length === 1 ? `log ${going[0]}` : `the ${going.length} oldest logs, up to log ${going.at(-1)},`;
    const text = `log.keep is now ${this.keep}, so ${which} will be deleted once kettled has run for a day with that setting. To lose none, raise log.keep to ${this.ids.length} or more.`;
    this.service.warn('log-keep', going.length > 0 ? text : null);
  }

  save(): void {
    if (!this.wait) return;
    this.savedAtMs = this.nowMs;
    this.file.save({ from: this.wait.from, to: this.keep, leftMs: this.leftMs });
  }

  private get nowMs(): number {
    return this.service.clock.monotonicMs();
  }

  private get leftMs(): number {
    return Math.max(0, Math.round((this.wait?.endsAtMs ?? 0) - this.nowMs));
  }

  private get surplus(): string[] {
    return this.ids.slice(0, -this.keep);
  }

  private beginWait(from: number): void {
    this.wait = { from, endsAtMs: this.nowMs + WAIT_MS };
    this.save();
  }

  private endWait(): void {
    if (this.wait) this.file.remove();
    this.wait = null;
    this.tell();
  }
}
