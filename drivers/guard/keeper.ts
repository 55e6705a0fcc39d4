// What the guard does with the pins: it follows the lease, and no chip's trouble holds up another chip.
import { HEATERS } from '../../service/api/types.js';
import type { Bank } from '../pins/bank.js';
import { LEASE_MS } from './protocol.js';
import type { Report } from './protocol.js';

/** Every wake-up costs a small computer some of its time, so each of these paces is kept only while it is needed. */
const PACE_MS = {
  /** From an edge or a change until the inputs are steady. */
  stirred: 25,
  /** For inputs on a chip that cannot tell of an edge. */
  polling: 50,
  troubled: 125,
  /** Each drive brings a tick with it. Node wakes even for a timer that was cancelled, so none is set for between them. */
  leased: LEASE_MS,
  idle: 750,
};
/** Half a cycle of the mains: a solid-state relay conducts until the next zero crossing. */
const HEATER_GAP_MS = 10;
/** A PCF8574 that loses power for a moment forgets its outputs, and an edge can be missed. */
const REFRESH_MS = 250;
const HEARTBEAT_HALF_MS = 250;
const RETRY_FOR_MS = 1000;
/** Ticks for other reasons must not put the two samples that make an input count into one spike. */
const LEAST_SAMPLE_GAP_MS = 20;
const FILTERED_INPUTS = ['float', 'stop'];

export const isHeater = (name: string): boolean => HEATERS.some((heater) => heater === name);

interface Channel {
  bank: Bank;
  /** From the start of a write that switches it on, to the end of one that switches it off. */
  mayBeOn: Set<string>;
  /** Null after a failure. */
  written: string | null;
  writtenAt: number;
  busy: boolean;
  error: string | null;
  /** Added up tick by tick, so that a pause of this process does not pass for a fault of the chip. */
  troubledMs: number;
  lastSample: string[] | null;
  sampledAt: number;
  inputs: string[];
  /** The chip will tell of the next edge. */
  awaitsEdge: boolean;
  /** How many more samples are to be taken at the quick pace. */
  stirred: number;
}

function paceOf({ bank, stirred, awaitsEdge, busy, error }: Channel, isLeased: boolean): number {
  if (stirred > 0 && error === null) return PACE_MS.stirred;
  if (bank.plan.inputs.length > 0 && !awaitsEdge) return PACE_MS.polling;
  if (busy || error !== null) return PACE_MS.troubled;
  return isLeased ? PACE_MS.leased : PACE_MS.idle;
}

export interface Surroundings {
  now(): number;
  /** Asks for a call of `settle` after this long. */
  wake(ms: number): void;
  /** The report or `dueAt` may have changed. */
  changed(): void;
}

export class PinKeeper {
  private readonly channels: Channel[];
  private lease = { serial: 0, until: -Infinity, on: [] as readonly string[] };
  private heaterOffAt = -Infinity;
  private settled = 0;
  private tickedAt = -Infinity;

  constructor(
    banks: readonly Bank[],
    private readonly around: Surroundings,
  ) {
    this.channels = banks.map((bank) => ({
      bank,
      mayBeOn: new Set(),
      written: '',
      writtenAt: around.now(),
      busy: false,
      error: null,
      troubledMs: 0,
      lastSample: null,
      sampledAt: -Infinity,
      inputs: [],
      awaitsEdge: false,
      stirred: 0,
    }));
  }

  /** Whether each input has been read, or its chip given up on. */
  get hasInputs(): boolean {
    return this.channels.every(
      ({ bank, lastSample, troubledMs }) =>
        bank.plan.inputs.length === 0 || lastSample !== null || troubledMs >= RETRY_FOR_MS,
    );
  }

  /** When `tick` is to be called next. */
  get dueAt(): number {
    const { tickedAt, lease, channels } = this;
    const isLeased = tickedAt < lease.until;
    const next = tickedAt + Math.min(...channels.map((channel) => paceOf(channel, isLeased)));
    if (!isLeased) return next;
    const hasBeat = channels.some(({ bank }) => bank.plan.outputs.some(({ name }) => name === 'heartbeat'));
    const beat = hasBeat ? (Math.floor(tickedAt / HEARTBEAT_HALF_MS) + 1) * HEARTBEAT_HALF_MS : Infinity;
    return Math.min(next, beat, lease.until);
  }

  get isAllOff(): boolean {
    return this.channels.every(({ mayBeOn }) => mayBeOn.size === 0);
  }

  report(): Report {
    return {
      inputs: this.channels.flatMap(({ inputs }) => inputs),
      faults: this.channels.flatMap(({ troubledMs, error, mayBeOn }, bank) => {
        const text = error ?? 'The I2C bus hangs: check its wiring.';
        return troubledMs < RETRY_FOR_MS ? [] : [{ bank, text, mayBeOn: [...mayBeOn] }];
      }),
      settled: this.settled,
    };
  }

  drive(serial: number, at: number, on: readonly string[]): void {
    this.lease = { serial, until: at + LEASE_MS, on };
    if (this.around.now() - this.tickedAt >= REFRESH_MS) this.tick();
    else this.settle();
  }

  endLease(): void {
    this.lease.until = -Infinity;
    this.settle();
  }

  tick(): void {
    const now = this.around.now();
    const passedMs = Math.min(now - this.tickedAt, PACE_MS.troubled);
    this.tickedAt = now;
    for (const channel of this.offFirst()) {
      if (channel.busy || channel.error !== null) channel.troubledMs += passedMs;
      const isSampleDue = channel.bank.plan.inputs.length > 0 && now - channel.sampledAt >= LEAST_SAMPLE_GAP_MS;
      void this.serve(channel, now - channel.writtenAt >= REFRESH_MS, isSampleDue);
    }
    this.settle();
  }

  /** Writes whatever has changed. A failing chip waits for the tick. */
  settle(): void {
    for (const channel of this.offFirst()) {
      if (channel.error === null) void this.serve(channel, false, false);
    }
    if (this.isHeaterSlotFree()) this.settled = this.lease.serial;
    this.around.changed();
  }

  /** The chips, with those that have something to switch off first. */
  private offFirst(): Channel[] {
    const hasOff = (channel: Channel): number => Number([...channel.mayBeOn].some((name) => !this.isLeased(name)));
    return this.channels.toSorted((a, b) => hasOff(b) - hasOff(a));
  }

  private isLeased(name: string): boolean {
    return this.around.now() < this.lease.until && this.lease.on.includes(name);
  }

  private hasLateHeater({ mayBeOn }: Channel): boolean {
    return [...mayBeOn].some((name) => isHeater(name) && !this.isLeased(name));
  }

  private isHeaterSlotFree(): boolean {
    const isGapOver = this.around.now() - this.heaterOffAt >= HEATER_GAP_MS;
    return isGapOver && !this.channels.some((channel) => this.hasLateHeater(channel));
  }

  /** The beat also stops for a heater that cannot be switched off, so that the watchdog relay cuts its power. */
  private isBeatHigh(): boolean {
    const now = this.around.now();
    const isStuck = this.channels.some((one) => one.troubledMs >= RETRY_FOR_MS && this.hasLateHeater(one));
    return now < this.lease.until && !isStuck && Math.floor(now / HEARTBEAT_HALF_MS) % 2 === 1;
  }

  private wantedOn(channel: Channel): string[] {
    return channel.bank.plan.outputs
      .map(({ name }) => name)
      .filter((name) => {
        if (name === 'heartbeat') return this.isBeatHigh();
        return this.isLeased(name) && (!isHeater(name) || channel.mayBeOn.has(name) || this.isHeaterSlotFree());
      });
  }

  private async serve(channel: Channel, refresh: boolean, sample: boolean): Promise<void> {
    if (channel.busy) return;
    const on = this.wantedOn(channel);
    const mustWrite = refresh || on.join() !== channel.written;
    if (!mustWrite && !sample) return;
    channel.busy = true;
    try {
      if (mustWrite) await this.write(channel, on);
      if (sample) await this.sample(channel);
      channel.error = null;
      channel.troubledMs = 0;
    } catch (error) {
      channel.written = null;
      channel.error = (error as Error).message;
    }
    channel.busy = false;
    this.settle();
  }

  private async write(channel: Channel, on: string[]): Promise<void> {
    for (const name of on) channel.mayBeOn.add(name);
    await channel.bank.write(on);
    channel.written = on.join();
    channel.writtenAt = this.around.now();
    if ([...channel.mayBeOn].some((name) => isHeater(name) && !on.includes(name))) {
      this.heaterOffAt = channel.writtenAt;
      this.around.wake(HEATER_GAP_MS + 1);
    }
    channel.mayBeOn = new Set(on);
  }

  private async sample(channel: Channel): Promise<void> {
    channel.sampledAt = this.around.now();
    const sample = await channel.bank.read();
    const hasChanged = channel.lastSample !== null && sample.join() !== channel.lastSample.join();
    channel.stirred = hasChanged ? 1 : Math.max(0, channel.stirred - 1);
    this.accept(channel, sample);
    if (channel.awaitsEdge || channel.stirred > 0) return;
    channel.awaitsEdge = channel.bank.awaitEdge?.(() => this.stir(channel)) ?? false;
  }

  /** An edge only starts the sampling, which then goes by the clock and not by the spikes. */
  private stir(channel: Channel): void {
    channel.awaitsEdge = false;
    channel.stirred = 2;
    this.around.changed();
  }

  /** A spike from a switching contactor must not end a brew: a safety input has to read the same twice. */
  private accept(channel: Channel, sample: string[]): void {
    const last = channel.lastSample ?? sample;
    channel.inputs = channel.bank.plan.inputs
      .map(({ name }) => name)
      .filter((name) => {
        const isSteady = !FILTERED_INPUTS.includes(name) || sample.includes(name) === last.includes(name);
        return (isSteady ? sample : channel.inputs).includes(name);
      });
    channel.lastSample = sample;
  }
}
