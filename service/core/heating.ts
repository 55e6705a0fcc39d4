// Turns one vessel's demand into a share of full power.
import { LOWEST_BOIL } from './brew/arrival.js';
import type { PumpDecision } from './control/pump.js';
import type { Path } from './control/second-store.js';
import type { MashPath, VesselDescription } from './rig/description.js';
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
  /** Of those elements, where known. */
  watts: number | null;
  minSwitchSeconds: number;
  pump: PumpDecision;
  /** The pump really runs, or is the brewer's to switch. */
  flowing: boolean;
  /** The most of its full power that it may get, from 0 to 1. */
  mostPower: number;
  malt: Plan['malt'];
  pouring: boolean;
  /** Where the target is for the far end of the mash path: its other readings, each null if lost or not fitted. */
  path: { wort: number | null; grain: number | null } | null;
}

/** °C over the target at which the grain and a tank, both together, make the pump rest; and at which either ends that. */
const TOO_HOT = { from: { grain: 0.3, tank: 2.5 }, until: { grain: -0.1, tank: 1.5 } };

/** How the rig says that a vessel's heat gets to the grain, if it does. */
function pathFrom(vessel: VesselDescription, mash: MashPath): Path | undefined {
  if (vessel.name !== mash.vessel) return undefined;
  if (mash.ownTun) return vessel.needsFlow ? 'tube' : 'coil';
  return mash.grainProbe === null ? undefined : 'pipe';
}

export class Heating {
  readonly thermostat: Thermostat;
  /** A tank cannot be cooled. While it would overheat the grain, as after a hot strike, the pump had better rest. */
  overheats = false;
  readonly #path: Path | undefined;
  #calls = false;

  constructor(
    readonly vessel: VesselDescription,
    mash: MashPath,
    memory: unknown,
  ) {
    this.#path = pathFrom(vessel, mash);
    this.thermostat = new Thermostat(memory, this.#path);
  }

  /** With no grain probe: the power shows that the grain is still taking up heat. */
  get soaking(): boolean {
    return this.thermostat.regulator.soaking;
  }

  /** With one: `mash.maxDifference` is what holds the heat back. */
  get limited(): boolean {
    return this.thermostat.regulator.limited;
  }

  /** What the vessel's own probe is being held at. Null while it is not being held by the regulator. */
  get aim(): number | null {
    return this.thermostat.regulator.aim;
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
    return this.thermostat.regulator.secondsToHeat(from, to, mostPower);
  }

  /** Null is off at once. To be called every turn, as the model learns from any heat. */
  share(demand: Demand, situation: Situation): number | null {
    const held = this.vessel.rank === 'main' ? this.#holdWort(demand, situation) : this.#holdWater(demand, situation);
    this.overheats = this.#overheats(demand, situation);
    if (!situation.allowed || demand.kind === 'off') return null;
    const wanted = demand.kind === 'hold' ? held : demand.kind === 'ramp' ? 1 : demand.share;
    return wanted === null ? null : Math.min(wanted, situation.mostPower);
  }

  #holdWort(demand: Demand, situation: Situation): number {
    const { settings, probe, reading, allowed, elements, watts, minSwitchSeconds, pump, malt } = situation;
    const far = this.#path && situation.path;
    const nearBoil = (reading ?? 0) >= Math.min(LOWEST_BOIL, settings.boil.temperature - 1);
    return this.thermostat.duty({
      reading,
      probe,
      elements,
      watts,
      pouring: situation.pouring,
      ceiling: situation.mostPower,
      gently: demand.kind === 'hold' && demand.gently === true,
      // Manual mode does not know of malt. A malt pipe is then taken to be full, which suits plain water too.
      malt: far && this.#path === 'pipe' && malt === 'out' ? 'in' : malt,
      downstream: far
        ? {
            wort: this.#path === 'coil' ? far.wort : reading,
            grain: far.grain,
            maxDifference: settings.mash.maxDifference,
          }
        : undefined,
      mixing: this.#mixing(situation),
      lull: pump.lull,
      target: allowed && demand.kind === 'hold' ? demand.target : null,
      boiling: nearBoil || (demand.kind === 'power' && demand.boiling),
      minSwitchSeconds,
      control: settings.control,
    });
  }

  #overheats(demand: Demand, { reading, path, malt }: Situation): boolean {
    const grain = path?.grain ?? null;
    if (this.#path !== 'coil' || malt !== 'in' || demand.kind !== 'hold' || reading === null || grain === null)
      return false;
    const over = this.overheats ? TOO_HOT.until : TOO_HOT.from;
    return grain > demand.target + over.grain && reading > demand.target + over.tank;
  }

  /** Open liquid mixes by itself, unless its pump is resting. Along a path, heat moves only with the flow. */
  #mixing({ pump, flowing, malt, path, settings }: Situation): boolean {
    const open = this.#path === undefined || (this.#path === 'pipe' && malt !== 'in' && path === null);
    if (open) return !pump.resting;
    return flowing || (pump.resting && settings.pump.kind === 'stirrer');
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
