const STORED_EVERY_MS = 60_000;

export interface BlindMemory {
  session: string | null;
  /** By vessel. */
  blindMs: Record<string, number>;
}

/** Adds up, for one brew, how long each heater was on with no live reading to watch it. */
export class BlindHeat {
  /** Goes up when `memory()` has changed enough to store. */
  revision = 0;
  #session: string | null;
  #blindMs: Record<string, number>;
  readonly #onMs: Record<string, number> = {};

  constructor({ session, blindMs }: BlindMemory) {
    this.#session = session;
    this.#blindMs = blindMs;
  }

  memory(): BlindMemory {
    return { session: this.#session, blindMs: { ...this.#blindMs } };
  }

  follow(session: string | null): void {
    if (session === null || session === this.#session) return;
    [this.#session, this.#blindMs] = [session, {}];
    this.revision += 1;
  }

  forget(vessel: string): void {
    this.#blindMs[vessel] = 0;
  }

  /** `onMs` is the heater's running total. Returns the blind time so far if it has just grown, and otherwise 0. */
  count(vessel: string, onMs: number, blind: boolean): number {
    const addedMs = onMs - (this.#onMs[vessel] ?? onMs);
    this.#onMs[vessel] = onMs;
    if (addedMs <= 0 || !blind) return 0;
    const beforeMs = this.#blindMs[vessel] ?? 0;
    if ((beforeMs % STORED_EVERY_MS) + addedMs >= STORED_EVERY_MS) this.revision += 1;
    return (this.#blindMs[vessel] = beforeMs + addedMs);
  }
}
