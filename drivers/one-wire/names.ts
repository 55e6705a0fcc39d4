import * as z from 'zod';
import { Refusal, check, quote } from '../../service/api/errors.js';
import { oneWireAddress } from '../../service/config/places.js';
import { probeAddress } from '../../service/config/probes.js';
import { RIG_WORDS, otherProbes, probeNeeds } from '../../service/config/rigs.js';
import type { Config } from '../../service/config/schema.js';
import { probeName } from '../../service/config/values.js';
import type { Format, StoredFile } from '../../service/store/store.js';

/** Names by address. */
type Names = Record<string, string>;

export const PROBE_NAMES_FILE = 'probes';
export const probeNamesFormat: Format<Names> = {
  version: 1,
  parse: (data) => z.record(probeAddress, probeName).parse(data),
};

const isSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** What each 1-Wire probe is called: in the config, which wins, or by the `probe/name` command. */
export class ProbeNames {
  private given: Names;

  constructor(
    private readonly config: Pick<Config, 'rig' | 'probes' | 'locate'>,
    private readonly file: Pick<StoredFile<Names>, 'load' | 'save'>,
  ) {
    this.given = Object.fromEntries(
      Object.entries(file.load() ?? {}).filter(([address, name]) => !this.fixedFor(address, name)),
    );
  }

  /** Every probe, those over MQTT too. The default depends on the config alone: naming a probe never shifts it. */
  all(): string[] {
    const configured = Object.keys(this.config.probes);
    const first =
      configured.find((name) => /^kettle$/i.test(name)) ??
      configured.find((name) => !otherProbes(this.config.rig).includes(name.toLowerCase())) ??
      'kettle';
    return [...new Set([first, ...configured, ...Object.values(this.given)])];
  }

  /** The probes that the rig needs and has no name for: by name, a sentence without its way on. */
  unnamed(): Map<string, string> {
    const { rig, probes } = this.config;
    const named = [...Object.keys(probes), ...Object.values(this.given)];
    const needs = [{ names: this.all().slice(0, 1), where: 'in the kettle' }, ...probeNeeds(rig)];
    return new Map(
      needs
        .filter(({ names }) => !names.some((name) => named.includes(name)))
        .map(({ names, where }) => {
          const why = rig === 'kettle' ? '' : `, and this ${RIG_WORDS[rig]} needs one ${where}`;
          return [names[0] as string, `No probe is called ${names.join(' or ')} yet${why}`];
        }),
    );
  }

  /** The same, as errors, where `probe/name` has nothing on the bus to give the names to. A plain kettle starts anyway. */
  beyondNaming({ masters, probes }: { masters: readonly string[]; probes: readonly string[] }): string[] {
    const named = this.byAddress();
    // The kernel takes a while to find the first probe.
    const mayName = masters.length > 0 && (probes.length === 0 || probes.some((address) => !named.has(address)));
    if (mayName || this.config.rig === 'kettle') return [];
    const fix = 'add it under "probes:", or plug in a DS18B20 for probe/name to name';
    return [...this.unnamed().values()].map((text) => `${this.config.locate('rig')}: ${text}: ${fix}.`);
  }

  byAddress(): Map<string, string> {
    const configured = Object.entries(this.config.probes).flatMap(([name, entry]) => {
      const address = oneWireAddress(entry);
      return address ? [[address, name] as const] : [];
    });
    return new Map([...configured, ...Object.entries(this.given)]);
  }

  assign(typed: string, name: string | null, present: readonly string[]): void {
    const address = check(probeAddress, typed, 'address');
    if (name !== null) check(probeName, name, 'name');
    if (this.byAddress().get(address) === name) return;
    const fixed = this.fixedFor(address, name);
    if (fixed) {
      const place = this.config.locate(`probes.${fixed}`);
      throw new Refusal('invalid', `The probe ${fixed} is set in the config (${place}): change or remove it there.`);
    }
    if (!present.includes(address) && !(address in this.given)) {
      throw new Refusal('not-found', `There is no probe ${address} on the bus: probe/list shows those that are.`);
    }
    const others = Object.entries(this.given).filter(([other]) => other !== address);
    // A name passes from a probe that is gone to its replacement.
    const [holder] = others.find(([, held]) => name !== null && isSame(held, name)) ?? [];
    if (holder && present.includes(holder)) {
      throw new Refusal('invalid', `${holder} is already called ${quote(name)}: rename that probe first.`);
    }
    const kept = others.filter(([other]) => other !== holder);
    this.given = Object.fromEntries(name === null ? kept : [...kept, [address, name]]);
    this.file.save(this.given);
  }

  /** The configured probe that has this address or this name. */
  private fixedFor(address: string, name: string | null): string | undefined {
    return Object.entries(this.config.probes).find(
      ([fixed, entry]) => oneWireAddress(entry) === address || (name !== null && isSame(fixed, name)),
    )?.[0];
  }
}
