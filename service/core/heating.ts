// Turns one vessel's demand into a share of full power.
import type { Heater } from '../api/types.js';
import { LOWEST_BOIL } from './brew/arrival.js';
import type { PumpDecision } from './control/pump.js';
import type { VesselDescription } from './rig/description.js';
import type { Demand, Plan } from './rig/plan.js';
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
  /** The pump really runs. */
  flowing: boolean;
  /** The most of its full power that it may get, from 0 to 1. */
  mostPower: number;
  malt: Plan['malt'];
  /** Where the target is for the far end of the mash path: its other readings, each null if lost or not fitted. */
  path: { wort: number | null; grain: number | null } | null;
}

export class Heating {
  readonly thermostat: Thermostat;
  /** With no grain probe: the power shows that the grain is still taking up heat. */
  soaking = false;
  /** With one: `mash.maxDifference` is what holds the heat back. */
  limited = false;
  #calls = false;

  constructor(
    readonly vessel: VesselDescription,
    memory: unknown,
  ) {
    this.thermostat = new Thermostat(memory);
  }

  get warning(): string | null {
    return this.thermostat.regulator.warning;
  }

  /** It was given heat that a live reading must have shown. */
  get unheeded(): boolean {
    return this.thermostat.regulator.stillness.unheeded;
  }

  memory(): unknown {
    return this.thermostat.regulator.memory();
  }

  forgetVolume(): void {
    this.thermostat.regulator.forgetVolume();
  }

  litres(watts: number): number | null {
    return this.thermostat.regulator.litres(watts);
  }

  /** Null while the vessel is not known, or when it cannot get that hot. */
  secondsToHeat(from: number, to: number, mostPower: number): number | null {
    const atFullPower = this.thermostat.regulator.secondsToHeat(from, to);
    return atFullPower === null || mostPower === 0 ? null : atFullPower / mostPower;
  }

  /** Null is off at once. To be called every turn, as the model learns from any heat. */
  share(demand: Demand, situation: Situation): number | null {
    const held = this.vessel.rank === 'main' ? this.#holdWort(demand, situation) : this.#holdWater(demand, situation);
    if (!situation.allowed || demand.kind === 'off') return null;
    const wanted = demand.kind === 'hold' ? held : demand.kind === 'ramp' ? 1 : demand.share;
    return wanted === null ? null : Math.min(wanted, situation.mostPower);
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
