import { Refusal } from '../../api/errors.js';
import type { ManualState, State } from '../../api/types.js';
import { vesselNamed } from '../rig/description.js';
import type { RigDescription, VesselDescription } from '../rig/description.js';
import { AT_REST, demandsFor, spargeDemand } from '../rig/plan.js';
import type { Demand, Focus, Plan } from '../rig/plan.js';
import type { Ending } from '../safety/attendance.js';
import type { Elements } from '../settings/schema.js';
import { formatTemperature } from '../units/temperature.js';
import type { Activity, Observation, Surroundings, TimerView } from './activity.js';
import { BoilWatch, LOWEST_BOIL, OFF_THE_BOIL, Steady } from './arrival.js';
import { BoilHeat } from './boil-heat.js';
import { SCHEDULE_LIMITS } from './schedule.js';
import { minutesToMs } from './steps.js';
import { boilEvent, heldBackText, othersHeated, reachedEvent } from './texts.js';

/** A target this far from the one that the timer started at starts it afresh. */
const TIMER_RESET = 1;
/** Up to this target, a countdown is honoured however long it is: wort sours for days, and cannot boil away. */
export const WARMEST_LONG_HOLD = 50;

/** The vessel that plain "heat" means: a mash's target must not heat a boil kettle that stands empty beside the tun. */
export const vesselFor = (rig: RigDescription, target: number): VesselDescription =>
  vesselNamed(rig, target <= SCHEDULE_LIMITS.hottestRest ? rig.mash.vessel : rig.boil);

/** The brewer switches things by hand; kettled holds the target and keeps the time. */
export class Manual implements Activity {
  readonly mode = 'manual';
  readonly stage = 'manual';
  readonly session: State['session'];
  #target: number;
  /** The target at which the timer started; null while it waits. */
  #timedTarget: number | null = null;
  #elapsedMs = 0;
  #boilsAt: number | null = null;
  #steady = new Steady();
  #boilWatch = new BoilWatch();
  #boilHeat = new BoilHeat();
  #turnedDown = false;

  constructor(
    id: string,
    target: number,
    public switches: Readonly<ManualState>,
    readonly world: Surroundings,
  ) {
    this.session = { id, name: 'Manual' };
    this.#target = target;
  }

  get target(): number {
    return this.#target;
  }

  get elements(): Elements {
    const { primary, secondary } = this.switches;
    return secondary ? (primary ? 'both' : 'secondary') : 'primary';
  }

  /** Whether the countdown is one that the heat lasts through with nobody there. */
  get countdownHonoured(): boolean {
    const { minutes } = this.switches;
    const mild = this.#target <= WARMEST_LONG_HOLD;
    return minutes === null || mild || minutes <= this.world.limits.manualHeatMinutes;
  }

  /** Starts again with these, unless they are what it has and there is no countdown to start afresh. */
  restart(target: number, switches: ManualState): void {
    const same = target === this.#target && JSON.stringify(switches) === JSON.stringify(this.switches);
    if (same && switches.minutes === null) return;
    this.switches = switches;
    this.setTarget(target);
    this.#resetTimer();
  }

  setTarget(temperature: number): void {
    if (temperature === this.#target) return;
    this.#target = temperature;
    this.world.noteChange('passing');
    if (!this.#boils) [this.#boilHeat, this.#turnedDown] = [new BoilHeat(), false];
    if (this.#timedTarget !== null && Math.abs(temperature - this.#timedTarget) >= TIMER_RESET - 1e-9)
      this.#resetTimer();
  }

  setSwitch(name: Exclude<keyof ManualState, 'minutes'>, on: boolean): void {
    if (on === (this.switches[name] ?? false)) return;
    this.switches = { ...this.switches, [name]: on };
    this.world.noteChange('passing');
  }

  setPump(on: boolean): void {
    this.setSwitch('pump', on);
  }

  setCountdown(minutes: number | null): void {
    const isNews = minutes !== null || this.switches.minutes !== null;
    this.switches = { ...this.switches, minutes };
    this.#resetTimer(isNews);
  }

  turnDownBoil(): void {
    // Foam rises before the reading says that it boils.
    this.#turnedDown ||=
      this.#boils && (this.#boilHeat.boiled || Number(this.world.reading(this.#focus)) > LOWEST_BOIL);
  }

  ending(): Ending {
    if (this.msToNextChange() === Infinity) return 'manual';
    return this.countdownHonoured ? 'timer' : 'countdown';
  }

  startTimer(): void {
    if (this.#timedTarget !== null)
      throw new Refusal('wrong-state', 'The timer is already running. timer/set starts it afresh.');
    this.#timedTarget = this.#target;
    this.world.noteChange('passing');
    this.world.emit({ type: 'timer', stage: 'manual', state: 'started', text: 'The timer has started.' });
  }

  elapse(ms: number): void {
    this.#boilHeat.elapse(ms, this.#onTheBoil);
    if (this.#timedTarget === null || this.#held) return;
    const remainingMs = this.msToNextChange();
    this.#elapsedMs += ms;
    if (ms >= remainingMs)
      this.world.emit({ type: 'timer', stage: 'manual', state: 'ended', text: 'The countdown has ended.' });
  }

  observe(observation: Observation): void {
    const { boil, control, display } = this.world.settings;
    const waiting = this.#timedTarget === null;
    if (this.#boils) {
      const found = this.#boilWatch.update(observation, boil.temperature, boil.detect);
      if (found === null || !(waiting || this.#heat().kind === 'ramp')) return;
      this.#boilsAt = found.temperature;
      this.world.emit(boilEvent('manual', found, display.unit));
    } else {
      const there = observation.reading !== null && observation.reading >= this.#target - control.tolerance - 1e-9;
      if (!waiting || !this.#steady.update(there, observation)) return;
      this.world.emit(reachedEvent('manual', this.#target, display.unit));
    }
    if (waiting) this.startTimer();
  }

  plan(): Plan {
    const { settings, rig } = this.world;
    const { pump, pumpRests } = this.switches;
    const focus = this.#focus;
    const demands = demandsFor(rig, focus.vessel, this.#heat(), spargeDemand(settings.sparge, false));
    for (const vessel of rig.vessels) {
      if (vessel.name === focus.vessel || !this.#isOn(vessel)) continue;
      const target = vessel.name === rig.sparge ? settings.sparge.temperature : this.#targetIn(vessel);
      demands[vessel.name] = vessel.rank === 'side' ? spargeDemand(settings.sparge, true) : { kind: 'hold', target };
    }
    return {
      ...AT_REST,
      focus,
      demands,
      elements: this.elements,
      pump,
      pumpRequired: this.#lead.needsFlow,
      mostPower: this.#turnedDown ? settings.boil.power / 100 : 1,
      pumpRestMs: pumpRests && this.#timedTarget !== null && !this.#held ? this.#elapsedMs : null,
    };
  }

  msToNextChange(): number {
    const remainingMs = (this.#totalMs ?? 0) - this.#elapsedMs;
    return this.#timedTarget !== null && !this.#held && remainingMs > 0 ? remainingMs : Infinity;
  }

  timer(): TimerView {
    const over = this.#elapsedMs >= (this.#totalMs ?? Infinity);
    const state = this.#timedTarget === null ? 'waiting' : this.#held ? 'paused' : over ? 'overtime' : 'running';
    return { state, elapsedMs: this.#elapsedMs, totalMs: this.#totalMs };
  }

  summary(): string {
    const plan = this.plan();
    const { kind, target: aim } = this.#heat();
    const target = formatTemperature(Number(aim), this.world.settings.display.unit);
    const others = othersHeated(plan, this.world).join(' and the ');
    if (kind === 'off') return `Manual mode: ${others ? `heating only the ${others}` : 'heat is off'}`;
    if (this.#held) return `Manual mode: ${heldBackText(plan, this.world)}`;
    return `Manual mode: ${kind === 'power' ? 'boiling' : this.#timedTarget === null ? `heating to ${target}` : `holding ${target}`}`;
  }

  get #totalMs(): number | null {
    return this.switches.minutes ? minutesToMs(this.switches.minutes) : null;
  }

  get #heatWanted(): boolean {
    return this.#isOn(this.#lead);
  }

  get #held(): boolean {
    return this.#heatWanted && !this.world.heatAllowed;
  }

  get #boils(): boolean {
    return this.#target >= this.world.settings.boil.temperature && this.#lead.name === this.world.rig.boil;
  }

  /** The vessel that the target and the timer are about. */
  get #lead(): VesselDescription {
    const { rig } = this.world;
    return rig.vessels.find((vessel) => vessel.rank === 'main' && this.#isOn(vessel)) ?? vesselFor(rig, this.#target);
  }

  get #focus(): Focus {
    const { mash } = this.world.rig;
    const { name, needsFlow } = this.#lead;
    const viaPath = mash.ownTun && name === mash.vessel && (needsFlow || this.switches.pump);
    return { vessel: name, role: 'manual', viaPath };
  }

  get #onTheBoil(): boolean {
    const from = Math.min(this.world.settings.boil.temperature, (this.#boilsAt ?? Infinity) - OFF_THE_BOIL);
    return this.#boils && (this.world.reading(this.#focus) ?? -Infinity) >= from;
  }

  #isOn({ heaters }: VesselDescription): boolean {
    return heaters.some((heater) => this.switches[heater]);
  }

  /** Only the boil kettle is taken above a mash's temperatures. */
  #targetIn({ name }: VesselDescription): number {
    return name === this.world.rig.boil ? this.#target : Math.min(this.#target, SCHEDULE_LIMITS.hottestRest);
  }

  #heat(): Demand {
    const { boil } = this.world.settings;
    const target = this.#targetIn(this.#lead);
    if (!this.#heatWanted) return { kind: 'off', target };
    if (!this.#boils) return { kind: 'hold', target };
    return this.#boilHeat.demand(target, boil.power, this.#onTheBoil, this.#turnedDown);
  }

  #resetTimer(isNews = true): void {
    if (isNews) this.world.noteChange('passing');
    [this.#timedTarget, this.#elapsedMs, this.#steady] = [null, 0, new Steady()];
  }
}
