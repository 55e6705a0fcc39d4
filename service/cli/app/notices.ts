// What the brewer must know of the app itself: it goes to the log, and to Home Assistant's notifications.
import type { Logger } from 'pino';
import type { Supervisor } from './supervisor.js';

const RETRY_MS = 10_000;

type Subject = 'stopped' | 'broker' | 'integration' | 'dashboard';

/** Notifications are Markdown, and a message may quote what the brewer typed. */
export const asText = (text: string): string => text.replace(/[\\`*_[\]<>#|~&]/g, '\\$&').replaceAll('\n', '  \n');

export class Notices {
  private readonly current = new Map<Subject, string | null>();
  private readonly unsent = new Set<Subject>();
  private delivering: Promise<void> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly supervisor: Supervisor,
    private readonly log: Logger,
  ) {}

  /** Null takes a notice away, also one that an earlier run left. */
  set(subject: Subject, text: string | null, markdown = text): void {
    if (this.current.get(subject) === markdown) return;
    if (text !== null) this.log.warn(text);
    this.current.set(subject, markdown);
    this.unsent.add(subject);
    void this.deliver();
  }

  /** What Home Assistant is not there to take is offered again later. */
  deliver(): Promise<void> {
    return (this.delivering = this.delivering.then(async () => {
      clearTimeout(this.timer);
      for (const subject of [...this.unsent]) {
        this.unsent.delete(subject);
        if (!(await this.send(subject))) this.unsent.add(subject);
      }
      if (this.unsent.size > 0) this.timer = setTimeout(() => void this.deliver(), RETRY_MS).unref();
    }));
  }

  private send(subject: Subject): Promise<boolean> {
    const [message, notification_id] = [this.current.get(subject), `kettled_app_${subject}`];
    return message
      ? this.supervisor.callService('persistent_notification', 'create', { notification_id, title: 'kettled', message })
      : this.supervisor.callService('persistent_notification', 'dismiss', { notification_id });
  }
}
