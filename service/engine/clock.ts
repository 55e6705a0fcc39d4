import { execFile } from 'node:child_process';
import type { Clock } from './service.js';

const JUMP_MS = 2000;
const WATCH_EVERY_MS = 5000;
const ASK_NTP_EVERY = 6;

/** The time of day, carried along on the controller's clock. Setting it moves no timer and not the system clock. */
export class WallClock implements Clock {
  onSet: (shiftMs: number) => void = () => undefined;
  #offsetMs: number;
  #known: boolean;

  constructor(
    readonly monotonicMs: () => number,
    wallMs: number,
    known: boolean,
  ) {
    this.#offsetMs = wallMs - monotonicMs();
    this.#known = known;
  }

  wallMs(): number {
    return this.monotonicMs() + this.#offsetMs;
  }

  wallKnown(): boolean {
    return this.#known;
  }

  set(wallMs: number, known = true): void {
    const shiftMs = wallMs - this.wallMs();
    this.#offsetMs += shiftMs;
    this.#known = known;
    this.onSet(shiftMs);
  }
}

/** Follows the system clock when it jumps, and learns when NTP has set it. Returns what stops it. */
export function followSystemTime(clock: WallClock): () => void {
  const skew = (): number => Date.now() - performance.now();
  let [lastSkew, synchronised, canAsk, rounds] = [skew(), false, true, 0];
  const askNtp = (): void => {
    execFile(
      'timedatectl',
      ['show', '--property=NTPSynchronized', '--value'],
      { timeout: WATCH_EVERY_MS },
      (error, answer) => {
        canAsk = error?.code !== 'ENOENT';
        synchronised = answer.trim() === 'yes';
        if (synchronised) clock.set(Date.now());
      },
    );
  };
  const timer = setInterval(() => {
    const jumped = Math.abs(skew() - lastSkew) > JUMP_MS;
    lastSkew = skew();
    // A time that a client supplied is better than a system clock that nothing vouches for.
    if (jumped && (synchronised || !clock.wallKnown())) clock.set(Date.now(), synchronised);
    if (!synchronised && canAsk && (jumped || ++rounds % ASK_NTP_EVERY === 0)) askNtp();
  }, WATCH_EVERY_MS).unref();
  askNtp();
  return () => clearInterval(timer);
}
