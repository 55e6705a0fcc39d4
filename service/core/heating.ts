// Turns one vessel's demand into a share of full power.
import type { Heater } from '../api/types.js';
import { LOWEST_BOIL } from './brew/arrival.js';
import type { PumpDecision } from './control/pump.js';
import type { VesselDescription } from './rig/description.js';
import type { Demand } from './rig/plan.js';
import type { Elements, Settings } from './settings/schema.js';
import { Thermostat } from './thermostat.js';

export interface Situation {
  settings: Settings;
  /** The vessel's own probe. */
  probe: string;
  reading: number | null;
  /** False while safety or the pump forbids heat. */
  allowed: boolean;
  elements: Elements;
  heaters: readonly Heater[];
  minSwitchSeconds: number;
  pump: PumpDecision;
}

export class Heating {
  readonly thermostat: Thermostat;
  #calls = false;

  constructor(
    readonly vessel: VesselDescription,
    memory: unknown,
  ) {
    this.thermostat = new Thermostat(memory);
  }

  /** Null is off at once. To be called every turn, as the model learns from any heat. */
  share(demand: Demand, situation: Situation): number | null {
    const held = this.vessel.rank === 'main' ? this.#holdWort(demand, situation) : this.#holdWater(demand, situation);
    if (!situation.allowed || demand.kind === 'off') return null;
    return demand.kind === 'hold' ? held : demand.kind === 'ramp' ? 1 : demand.share;
  }

  #holdWort(demand: Demand, situation: Situation): number {
    const { settings, probe, reading, allowed, elements, minSwitchSeconds, pump } = situation;
    const nearBoil = (reading ?? 0) >= Math.min(LOWEST_BOIL, settings.boil.temperature - 1);
    return this.thermostat.duty({
      reading,
      probe,
      elements,
      mixing: !pump.resting,
      lull: pump.lull,
      target: allowed && demand.kind === 'hold' ? demand.target : null,
      boiling: nearBoil || (demand.kind === 'power' && demand.boiling),
      minSwitchSeconds,
      control: settings.control,
    });
  }

  /** The PID gains are for wort, so under `pid` water gets a plain thermostat. */
  #holdWater(demand: Demand, { settings, probe, reading, allowed, minSwitchSeconds }: Situation): number | null {
    const target = allowed && demand.kind === 'hold' ? demand.target : null;
    const modelled = settings.control.method === 'model';
    const regulated = this.thermostat.duty({
      reading,
      probe,
      target: modelled ? target : null,
      elements: 'primary',
      mixing: true,
      boiling: (reading ?? 0) >= LOWEST_BOIL,
      minSwitchSeconds,
      control: settings.control,
    });
    if (target === null || reading === null) return null;
    const { band } = settings.sparge;
    this.#calls = reading < target && (this.#calls || reading <= target - band);
    if (modelled) return reading < target + band ? regulated : 0;
    return Number(this.#calls);
  }
}
