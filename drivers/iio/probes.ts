import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../service/config/schema.js';
import type { Warn } from '../../service/store/store.js';
import { claim } from '../claim.js';
import type { Release } from '../claim.js';
import { systemMs } from '../clock.js';
import type { SurveyedProbe } from '../one-wire/survey.js';
import { findChip, listChips, readChip } from './chips.js';
import type { IioChip, IioReading } from './chips.js';

/** Under a second, so that every tick has a new reading. */
const ROUND_MS = 900;
const BAD_IN_A_ROW = 3;

type IioConfig = Pick<Config, 'iio' | 'probes' | 'locate'>;

export const hasIioProbes = ({ probes }: Pick<Config, 'probes'>): boolean =>
  Object.values(probes).some(({ iio }) => iio !== undefined);

/** A second reader can spoil a measurement: the MAX31865's driver reads its flag into the same buffer, with no lock. */
const claimChips = ({ iio }: IioConfig): Promise<Release | null> => claim(`iio ${iio.devices}`);

export async function areChipsInUse(config: IioConfig): Promise<boolean> {
  const release = await claimChips(config);
  release?.();
  return release === null;
}

interface Measured {
  name: string;
  address: string;
  chip?: IioChip;
  reading: IioReading;
}

/** One at a time: each read blocks a thread of the pool. */
async function* readNamed(config: IioConfig, chips: readonly IioChip[]): AsyncGenerator<Measured> {
  const users = new Map<IioChip, string>();
  for (const [name, entry] of Object.entries(config.probes)) {
    if (entry.iio === undefined) continue;
    const [address, chip] = [entry.iio, findChip(chips, entry.iio)];
    if (typeof chip === 'string') yield { name, address, reading: chip };
    else if (users.has(chip)) yield { name, address, reading: `is the same chip as ${users.get(chip)}: correct one` };
    else {
      users.set(chip, name);
      yield { name, address, chip, reading: await readChip(chip, entry) };
    }
  }
}

/** Reads every chip once, named or not, with no kettled running. */
export async function surveyChips(config: IioConfig): Promise<SurveyedProbe[]> {
  const row = (address: string, name: string | null, reading: IioReading): SurveyedProbe =>
    typeof reading === 'number'
      ? { address, name, temperature: reading }
      : { address, name, temperature: null, problem: reading };
  const spare = new Set(listChips(config.iio.devices));
  const rows: SurveyedProbe[] = [];
  for await (const { name, address, chip, reading } of readNamed(config, [...spare])) {
    rows.push(row(address, name, reading));
    if (chip) spare.delete(chip);
  }
  for (const chip of spare) rows.push(row(chip.place, null, await readChip(chip, {})));
  return rows;
}

/** The config's IIO probes, with a warning for each that is missing or unwell. */
export class IioProbes {
  private readonly stopping = new AbortController();
  private readonly troubles = new Map<string, { inARow: number; warning: string | null }>();
  private release: Release | null = null;

  constructor(
    private readonly config: IioConfig,
    private readonly deliver: (name: string, celsius: number) => void,
    private readonly warn: Warn,
  ) {}

  async start(): Promise<void> {
    this.release = await claimChips(this.config);
    void this.run();
  }

  stop(): void {
    this.stopping.abort();
    this.release?.();
  }

  /** The chips are looked for afresh each time: a driver that is loaded again gives its chip another number. */
  async round(): Promise<void> {
    for await (const measured of readNamed(this.config, listChips(this.config.iio.devices))) {
      if (!this.stopping.signal.aborted) this.accept(measured);
    }
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      const began = systemMs();
      await this.round();
      await sleep(Math.max(0, began + ROUND_MS - systemMs()), null, { signal }).catch(() => undefined);
    }
  }

  private accept({ name, address, chip, reading }: Measured): void {
    const before = this.troubles.get(name) ?? { inARow: 0, warning: null };
    const inARow = typeof reading === 'number' ? 0 : before.inARow + 1;
    const place = chip ? '' : `${this.config.locate(`probes.${name}`)}: `;
    const warning = !chip || inARow >= BAD_IN_A_ROW ? `${place}The probe ${name} (${address}) ${reading}.` : null;
    this.troubles.set(name, { inARow, warning });
    if (warning !== before.warning) this.warn(`probe-${name}`, warning);
    if (typeof reading === 'number') this.deliver(name, reading);
  }
}
