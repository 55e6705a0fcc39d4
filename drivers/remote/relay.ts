// A relay over MQTT. "On" is a lease that only `drive` renews. The relay is off when it says so, or, if it is silent,
// when that lease has run out.
import type { Link } from '../../broker/link.js';
import { EXPIRY_MS } from './dialects.js';
import type { Publication, RelayDialect } from './dialect.js';
import { listenLive } from './listen.js';

const RENEW_MS = 400;
/** "Off" is repeated too: the answers show that the relay is there, and a press of its own button is undone. */
const REPEAT_OFF_MS = 1000;
const PATIENCE_MS = 5000;
/** Devices take a while to find a broker that has just started. */
const FIRST_ANSWER_MS = 60_000;
/** From the end of a device's wait to its first answer. */
const CONNECTING_MS = 15_000;
const RETRY_AFTER_MS = 60_000;
/** The 3 s within which any relay must expire, and a second for the last "on" to reach it. */
const LEASE_MS = 4000;

export class RemoteRelay {
  private wanted = false;
  private drivenAt: number;
  private sent = { on: false, at: -Infinity };
  private lastOnAt = -Infinity;
  /** The process before this one may have left a lease running. */
  private readonly startedAt: number;
  private reported: boolean | null = null;
  private reportedAt = -Infinity;
  /** It was last heard on when it should have been off, so silence is no sign that it has expired. */
  private outlivedLease = false;
  private answerDueAt: number;
  private isArmed: boolean;
  /** Switchings-on that it has not reported yet. An "off" that arrives meanwhile answers an older command. */
  private unreportedOns = 0;
  /** Time spent wanted on with no "on" reported. It adds up, so that short pulses count too. */
  private ignoredMs = 0;
  /** The same for time spent wanted off with "on" reported. */
  private stuckMs = 0;
  private stuckCountedAt = 0;
  private lastWantedAt = -Infinity;

  constructor(
    private readonly name: string,
    private readonly dialect: RelayDialect,
    private readonly link: Link,
    private readonly now: () => number,
    changed: () => void,
  ) {
    this.startedAt = this.drivenAt = now();
    this.answerDueAt = now() + Math.max(FIRST_ANSWER_MS, (dialect.reconnectMs ?? 0) + CONNECTING_MS);
    this.isArmed = !dialect.arming;
    listenLive(link, dialect.replies, (text) => {
      this.hear(text);
      changed();
    });
    link.onConnect(() => this.send(false));
    link.onDisconnect(() => {
      this.forget();
      changed();
    });
  }

  get isSwitchedOn(): boolean {
    return this.wanted;
  }

  get mayBeOn(): boolean {
    if (this.wanted || this.outlivedLease) return true;
    if (this.reported !== null) return this.reported || this.unreportedOns > 0;
    return this.now() - Math.max(this.startedAt, this.lastOnAt) < LEASE_MS;
  }

  /** It is wanted on, and has not said that it is for as long as an "on" holds. That may be too short for a fault. */
  get mayHaveDropped(): boolean {
    return this.wanted && (this.reported !== true || this.now() - this.reportedAt > EXPIRY_MS);
  }

  get fault(): string | null {
    const relay = `The ${this.name} relay (${this.dialect.place})`;
    if (this.now() >= this.answerDueAt) {
      if (this.outlivedLease) {
        return `${relay} was stuck on when it last answered: cut its power. It counts as on until it reports off, or kettled is restarted.`;
      }
      const { reconnectMs } = this.dialect;
      const wait = reconnectMs ? ` It can take ${reconnectMs / 60_000} minutes to find a broker that was away.` : '';
      return this.link.connected
        ? `${relay} does not answer: check its power, its network and its topic.${wait}`
        : `${relay} cannot be reached, because the broker is down.`;
    }
    if (this.stuckMs >= PATIENCE_MS) {
      return `${relay} stays on when told to go off: cut its power.`;
    }
    if (this.ignoredMs < PATIENCE_MS) return null;
    return this.isArmed
      ? `${relay} stays off when told to go on: check its overload protection and its own timers.`
      : `${relay} is kept off, because it has not confirmed its PulseTime: update its firmware.`;
  }

  drive(on: boolean): void {
    const now = this.now();
    if (this.wanted && this.reported !== true) this.ignoredMs += Math.min(now - this.drivenAt, EXPIRY_MS);
    this.countStuck();
    this.drivenAt = now;
    this.wanted = on;
    if (on) {
      this.lastWantedAt = now;
      this.answerDueAt = Math.min(this.answerDueAt, now + PATIENCE_MS);
    }
    const level = on && this.isArmed;
    if (level !== this.sent.on || (level && now - this.sent.at >= RENEW_MS)) this.send(level);
  }

  /** Called a few times a second. It never switches on. */
  tick(): void {
    const now = this.now();
    this.countStuck();
    if (now >= this.answerDueAt) this.forget();
    if (now - this.lastOnAt >= LEASE_MS) this.unreportedOns = 0;
    // Only switching on again can show whether it is mended, so it gets another try after a rest.
    if (this.ignoredMs >= PATIENCE_MS && now - this.lastWantedAt >= RETRY_AFTER_MS) this.ignoredMs = 0;
    if (!this.sent.on && now - this.sent.at >= (this.mayBeOn ? RENEW_MS : REPEAT_OFF_MS)) this.send(false);
  }

  switchOff(): void {
    this.wanted = false;
    this.publish(this.dialect.off);
  }

  private countStuck(): void {
    const now = this.now();
    if (!this.wanted && this.reported === true) this.stuckMs += Math.min(now - this.stuckCountedAt, EXPIRY_MS);
    this.stuckCountedAt = now;
  }

  private publish(messages: readonly Publication[]): void {
    for (const [topic, payload] of messages) this.link.publish(topic, payload);
  }

  private send(on: boolean): void {
    if (on && !this.sent.on) this.unreportedOns++;
    this.sent = { on, at: this.now() };
    if (on) this.lastOnAt = this.sent.at;
    this.publish(on ? this.dialect.on : this.dialect.off);
    if (!this.isArmed) this.publish(this.dialect.arming?.send ?? []);
  }

  /** The device that comes back may have been reset or replaced. */
  private forget(): void {
    this.reported = null;
    this.stuckMs = 0;
    this.isArmed = !this.dialect.arming;
  }

  private hear(text: string): void {
    this.isArmed = this.dialect.arming?.read(text) ?? this.isArmed;
    const on = this.dialect.readState(text);
    if (on === undefined) return;
    if (on && this.reported !== true) this.unreportedOns = Math.max(0, this.unreportedOns - 1);
    if (on) this.ignoredMs = 0;
    this.countStuck();
    if (!on) this.stuckMs = 0;
    this.outlivedLease = on && (this.now() - this.lastOnAt >= LEASE_MS || this.stuckMs >= PATIENCE_MS);
    this.reported = on;
    this.reportedAt = this.now();
    this.answerDueAt = this.now() + PATIENCE_MS;
  }
}
