import type { Config } from '../../service/config/schema.js';
import type { Warn } from '../../service/store/store.js';
import { claim } from '../claim.js';
import type { Release } from '../claim.js';
import { systemMs } from '../clock.js';
import type { Rig } from '../rig.js';
import { OneWireBus } from './bus.js';
import type { ProbeNames } from './names.js';
import { BAD_READINGS } from './scratchpad.js';
import type { BadReading } from './scratchpad.js';

const BAD_IN_A_ROW = 3;
const LISTED_FOR_MS = 30_000;
/** Up to this many, reading in turn is quick enough not to mention. */
const MOST_IN_TURN = 2;

export const claimBus = (folder: string): Promise<Release | null> => claim(`1-wire ${folder}`);

export function describeMissing(name: string, address: string, spare: readonly string[]): string {
  const others = spare.length > 0 ? ` Without a name on the bus: ${spare.join(', ')}.` : '';
  return `The probe ${name} (${address}) is not on the 1-Wire bus: plug it in, or correct its address.${others}`;
}

interface Seen {
  celsius: number | null;
  at: number;
  bad: BadReading | null;
  badInARow: number;
}

/** The probes on the bus, under their names, with a warning for each that is missing or unwell. */
export class WiredProbes {
  private readonly bus: OneWireBus;
  private readonly seen = new Map<string, Seen>();
  private warnings = new Map<string, string>();
  private release: Release | null = null;

  constructor(
    private readonly config: Pick<Config, 'oneWire' | 'probes' | 'locate'>,
    private readonly names: ProbeNames,
    private readonly deliver: (name: string, celsius: number) => void,
    private readonly warn: Warn,
  ) {
    this.bus = new OneWireBus(config.oneWire.devices, (address, reading) => this.accept(address, reading));
  }

  async start(): Promise<void> {
    this.release = await claimBus(this.config.oneWire.devices);
    this.prefer([...this.names.all().slice(0, 1), 'sparge']);
    this.review();
    void this.bus.run(() => this.review());
  }

  stop(): void {
    this.bus.stop();
    this.release?.();
  }

  prefer(probes: readonly string[]): void {
    this.bus.preferred = [...this.names.byAddress()].flatMap(([address, name]) =>
      probes.includes(name) ? [address] : [],
    );
  }

  list(): ReturnType<NonNullable<Rig['naming']>['list']> {
    const named = this.names.byAddress();
    return [...new Set([...named.keys(), ...this.bus.present])].map((address) => {
      const seen = this.bus.present.includes(address) ? this.seen.get(address) : undefined;
      const temperature = seen && systemMs() - seen.at < LISTED_FOR_MS ? seen.celsius : null;
      return { address, name: named.get(address) ?? null, temperature };
    });
  }

  assign(address: string, name: string | null): void {
    this.names.assign(address, name, this.bus.present);
    this.review();
  }

  private accept(address: string, reading: number | BadReading): void {
    const at = systemMs();
    if (typeof reading === 'string') {
      const badInARow = (this.seen.get(address)?.badInARow ?? 0) + 1;
      this.seen.set(address, { celsius: null, at, bad: reading, badInARow });
      return;
    }
    this.seen.set(address, { celsius: reading, at, bad: null, badInARow: 0 });
    const name = this.names.byAddress().get(address);
    if (name) this.deliver(name, reading);
  }

  private review(): void {
    const { present, slow } = this.bus;
    const named = this.names.byAddress();
    const spare = present.filter((address) => !named.has(address));
    const warnings = new Map<string, string>();
    for (const [address, name] of named) {
      const { bad = null, badInARow = 0 } = this.seen.get(address) ?? {};
      if (!present.includes(address)) {
        const place = name in this.config.probes ? `${this.config.locate(`probes.${name}`)}: ` : '';
        warnings.set(`probe-${name}`, place + describeMissing(name, address, spare));
      } else if (bad && badInARow >= BAD_IN_A_ROW) {
        warnings.set(`probe-${name}`, `The probe ${name} (${address}) ${BAD_READINGS[bad]}.`);
      }
    }
    for (const [name, text] of this.names.unnamed())
      warnings.set(`probe-${name}`, `${text}: find it with \`kettled probes\`, and name it.`);
    if (slow && slow.count > MOST_IN_TURN) warnings.set('one-wire', slow.text);
    for (const id of new Set([...this.warnings.keys(), ...warnings.keys()])) {
      if (warnings.get(id) !== this.warnings.get(id)) this.warn(id, warnings.get(id) ?? null);
    }
    this.warnings = warnings;
  }
}
