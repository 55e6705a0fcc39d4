// One pass of the data flow: readings, then the activity's plan, then duties, then safety's veto, then levels.
import type { BrewEvent, Heater, Vessel } from '../api/types.js';
import type { Activity, Surroundings } from './brew/activity.js';
import { LOWEST_BOIL } from './brew/arrival.js';
import { Brew } from './brew/brew.js';
import { Buzzer } from './control/buzzer.js';
import { Pump } from './control/pump.js';
import type { PumpDecision } from './control/pump.js';
import { NO_ORDERS, Switchboard, minSwitchMs } from './control/switchboard.js';
import type { Duty } from './control/switchboard.js';
import type { Fittings } from './control/switching.js';
import { Heating } from './heating.js';
import type { Situation } from './heating.js';
import { calibrated } from './rig/calibration.js';
import { chosenHeaters } from './rig/description.js';
import type { RigDescription, VesselDescription } from './rig/description.js';
import { demandOf, idlePlan, leadDemand } from './rig/plan.js';
import type { Focus, Plan } from './rig/plan.js';
import { hasProbe, pathProbes, probeOf, probesFor } from './rig/probes.js';
import { HEALTHY } from './safety/inputs.js';
import type { Limits, RawReadings, RigStatus } from './safety/inputs.js';
import { Safety } from './safety/safety.js';
import { AIDS } from './safety/view.js';
import type { Aid, VesselView } from './safety/view.js';
import type { Elements, Settings } from './settings/schema.js';
import { endStaleSounds, soundFor } from './sounds.js';

export interface ControllerMemory {
  safety?: unknown;
  /** By vessel. */
  heating?: Record<string, unknown>;
  lastBoiledAt?: number | null;
}

export class Controller implements Surroundings {
  nowMs = 0;
  plan: Plan;
  orders = NO_ORDERS;
  readings: Readonly<Record<string, number | null>> = {};
  heatAllowed = true;
  pumpResting = false;
  waitsForPump = false;
  /** The share of full power that the vessel in focus is given. */
  power = 0;
  lastBoiledAt: number | null;
  /** Events that have not been passed on yet. */
  readonly outbox: BrewEvent[] = [];
  readonly fitted: Surroundings['fitted'];
  readonly safety: Safety;
  readonly board: Switchboard;
  readonly buzzer = new Buzzer();
  readonly #heatings: Heating[];
  readonly #pump = new Pump();
  #activity: Activity | null = null;
  #changes = 0;
  #passingChanges = 0;
  #tickMs = 0;
  #status = HEALTHY;

  constructor(
    public settings: Settings,
    readonly rig: RigDescription,
    readonly fittings: Fittings,
    readonly limits: Limits,
    memory: ControllerMemory = {},
  ) {
    const sparge = rig.vessels.some((vessel) => vessel.rank === 'side' && this.#isFitted(vessel));
    this.fitted = { pump: 'pump' in fittings, sparge };
    this.plan = idlePlan(rig, settings);
    this.lastBoiledAt = memory.lastBoiledAt ?? null;
    this.safety = new Safety(rig, limits, memory.safety);
    this.#heatings = rig.vessels.map((vessel) => new Heating(vessel, rig.mash, memory.heating?.[vessel.name]));
    this.board = new Switchboard(rig, fittings);
  }

  get activity(): Activity | null {
    return this.#activity;
  }

  set activity(next: Activity | null) {
    this.#activity = next;
    this.noteChange();
  }

  /** The brew in progress, or the finished one that is still on show. */
  get brew(): Brew | null {
    return this.#activity instanceof Brew ? this.#activity : null;
  }

  /** Goes up with each change that must outlast a power cut. */
  get storedRevision(): number {
    return this.#changes + this.safety.storedRevision;
  }

  /** Goes up with each change that is news at once, unlike readings and pulses. */
  get revision(): number {
    return this.#changes + this.#passingChanges + this.safety.revision + this.board.revision;
  }

  get lowWater(): boolean {
    return this.#status.lowWater;
  }

  /** The heating of the vessel that the activity goes by. */
  get lead(): Heating {
    return this.heatingOf(this.plan.focus.vessel);
  }

  heatingOf(name: Vessel): Heating {
    return this.#heatings.find(({ vessel }) => vessel.name === name) as Heating;
  }

  memory(): Required<ControllerMemory> {
    const heating = this.#heatings.map((each) => [each.vessel.name, each.memory()] as const);
    return { safety: this.safety.memory(), heating: Object.fromEntries(heating), lastBoiledAt: this.lastBoiledAt };
  }

  forgetVolumes(): void {
    for (const heating of this.#heatings) heating.forgetVolume();
  }

  /** A probe on the mash path that gives no reading leaves its place to the next one. */
  probeFor(focus: Focus): string {
    const probes = probesFor(focus, this.rig, this.settings);
    return probes.find((name) => typeof this.readings[name] === 'number') ?? (probes[0] as string);
  }

  controllingProbes(): string[] {
    const { plan, settings } = this;
    const heated = this.rig.vessels.filter(({ name }) => demandOf(plan, name).kind !== 'off');
    return [
      ...new Set([
        ...probesFor(plan.focus, this.rig, settings),
        ...heated.map((vessel) => probeOf(vessel, plan.focus.role, settings)),
      ]),
    ];
  }

  reading(focus: Focus): number | null {
    return this.readings[this.probeFor(focus)] ?? null;
  }

  litres(): number | null {
    const watts = this.#wattsOf(this.heatersInUse(this.lead.vessel));
    return watts === null ? null : this.lead.litres(watts);
  }

  /** Two elements that do not fit the budget together leave the work to the first. */
  usableElements(vessel: VesselDescription, elements: Elements): Elements {
    if (vessel.heaters.length < 2) return 'primary';
    const tooMuch = elements === 'both' && !this.board.fitTogether(vessel.heaters, this.settings.power.budgetWatts);
    return tooMuch ? 'primary' : elements;
  }

  /** The heaters that the plan would use in a vessel. */
  heatersInUse(vessel: VesselDescription, plan = this.plan): readonly Heater[] {
    return chosenHeaters(vessel, this.usableElements(vessel, plan.elements));
  }

  emit(event: BrewEvent): void {
    this.outbox.push(event);
    const sound = soundFor(event);
    if (sound) this.buzzer.start(sound);
    if (event.type === 'reached' && event.temperature > LOWEST_BOIL && leadDemand(this.plan).kind === 'ramp')
      this.lastBoiledAt = event.plateau ? event.temperature : null;
  }

  noteChange(kind: 'stored' | 'passing' = 'stored'): void {
    if (kind === 'stored') this.#changes += 1;
    else this.#passingChanges += 1;
  }

  noteNewStep(): void {
    this.safety.attendance.restart(this.nowMs);
  }

  /** A person is at the controls. */
  noteAct(): void {
    this.safety.attendance.restart(this.nowMs);
    this.#activity?.attended?.();
  }

  changeSettings(next: Settings): void {
    const before = this.settings;
    if (JSON.stringify(next) === JSON.stringify(before)) return;
    this.settings = next;
    this.brew?.runner.recompile();
    if (next.boil.power < before.boil.power) this.#activity?.turnDownBoil?.();
    this.noteChange('passing');
  }

  /** Everything off, for the end of the process. */
  halt(): void {
    this.plan = idlePlan(this.rig, this.settings);
    [this.orders, this.power] = [NO_ORDERS, 0];
    this.board.update(NO_ORDERS, this.settings, {});
  }

  elapseTo(nowMs: number): void {
    const ms = nowMs - this.nowMs;
    if (ms <= 0) return;
    this.nowMs = nowMs;
    this.board.elapse(ms);
    this.buzzer.elapse(ms);
    this.#activity?.elapse(ms);
  }

  /** Once a second. */
  sense(raw: RawReadings): void {
    const { settings, board } = this;
    const seconds = (this.nowMs - this.#tickMs) / 1000;
    this.#tickMs = this.nowMs;
    this.readings = this.safety.readProbes(this.nowMs, raw, settings.probes.offsets);
    const { focus, mostPower } = this.#currentPlan();
    for (const { vessel, thermostat } of this.#heatings) {
      const own = this.readings[probeOf(vessel, focus.role, settings)] ?? null;
      thermostat.tick(seconds, board.heatedMs(vessel.name), own);
    }
    const probe = this.probeFor(focus);
    const reading = this.readings[probe] ?? null;
    const arrived = calibrated(raw[probe] ?? NaN, this.rig.probes?.[probe]?.calibration);
    const fresh = reading !== null && Math.abs(arrived + (settings.probes.offsets[probe] ?? 0) - reading) < 0.01;
    const { thermostat, soaking, limited } = this.heatingOf(focus.vessel);
    const { delivered, slope } = thermostat;
    this.#activity?.observe({ seconds, reading, fresh, delivered, slope, mostPower, soaking, limited });
  }

  /** Works out the outputs from what is known now. */
  settle(status: RigStatus): void {
    this.#status = status;
    this.#checkSafety(this.#currentPlan(), status);
    this.#activity?.elapse(0);
    const plan = (this.plan = this.#currentPlan());
    const { settings } = this;
    const { allows } = this.safety;

    const pumpWanted = this.#wants('pump', plan) && allows.pump;
    let pump = this.#pump.decide(pumpWanted, plan.pumpRestMs, this.reading(plan.focus), settings.pump);
    if (pump.on && plan.pumpRestMs !== null && this.lead.overheats) pump = { on: false, resting: true };
    this.pumpResting = pump.resting;
    this.waitsForPump = plan.pumpRequired && leadDemand(plan).kind !== 'off' && allows.pump && pump.on === null;
    const duties: Partial<Record<Vessel, Duty>> = {};
    for (const heating of this.#heatings) duties[heating.vessel.name] = this.#duty(heating, plan, pump);
    endStaleSounds(this.buzzer, this.safety, this.brew);
    const switches = {
      pump: pump.on,
      waterPump: (this.#wants('waterPump', plan) && allows.waterPump && allows.heat[this.rig.sparge]) || null,
      chiller: (this.#wants('chiller', plan) && allows.chiller) || null,
      buzzer: this.buzzer.now().on || null,
      contactor: allows.contactor || null,
    };
    this.orders = { duties, switches };
    this.board.update(this.orders, settings, status.reportedOn);
  }

  msToNextChange(): number {
    return Math.min(this.board.msToNextChange(), this.buzzer.now().forMs, this.#activity?.msToNextChange() ?? Infinity);
  }

  #currentPlan(): Plan {
    return this.#activity?.plan() ?? idlePlan(this.rig, this.settings);
  }

  /** Null unless each of them is known. */
  #wattsOf(heaters: readonly Heater[]): number | null {
    return heaters.reduce((sum, heater) => sum + (this.fittings[heater]?.watts ?? NaN), 0) || null;
  }

  #isFitted({ heaters }: VesselDescription): boolean {
    return heaters.some((heater) => heater in this.fittings);
  }

  /** The water pump stirs the sparge water while that is heated. */
  #wants(aid: Aid, plan: Plan): boolean {
    return aid in this.fittings && (aid === 'waterPump' ? demandOf(plan, this.rig.sparge).kind !== 'off' : plan[aid]);
  }

  #duty(heating: Heating, plan: Plan, pump: PumpDecision): Duty {
    const { vessel } = heating;
    if (!this.#isFitted(vessel)) return { heaters: [], share: null };
    const { settings } = this;
    const probe = probeOf(vessel, plan.focus.role, settings);
    const heaters = this.heatersInUse(vessel, plan);
    const leads = vessel.name === plan.focus.vessel;
    const flowing = pump.on === true && (this.board.levels.pump || !this.fittings.pump?.minOffMs);
    const share = heating.share(demandOf(plan, vessel.name), {
      settings,
      probe,
      reading: this.readings[probe] ?? null,
      allowed: this.safety.mayHeat(vessel) && (flowing || !this.#needsPump(vessel, plan, pump)),
      elements: this.usableElements(vessel, plan.elements),
      watts: this.#wattsOf(heaters),
      minSwitchSeconds: minSwitchMs(heaters, this.fittings) / 1000,
      pump,
      flowing: flowing || !this.fitted.pump,
      mostPower: leads ? plan.mostPower : 1,
      malt: vessel.name === this.rig.mash.vessel ? plan.malt : 'out',
      pouring: plan.pouring,
      path: leads && plan.focus.viaPath ? this.#pathReadings() : null,
    });
    if (leads) this.power = share ?? 0;
    const demand = demandOf(plan, vessel.name);
    const onBase = settings.boil.baseElement && heaters.length > 1 && demand.kind === 'power' && demand.boiling;
    return onBase && share !== null ? this.board.onBase(heaters, share) : { heaters, share };
  }

  #needsPump(vessel: VesselDescription, plan: Plan, pump: PumpDecision): boolean {
    if (vessel.needsFlow) return true;
    return (
      vessel.name === plan.focus.vessel && (plan.pumpRequired || (pump.resting && this.settings.pump.kind === 'pump'))
    );
  }

  #pathReadings(): Situation['path'] {
    const { wort, grain } = pathProbes(this.rig, this.settings);
    const read = (probe: string | null): number | null => (probe === null ? null : (this.readings[probe] ?? null));
    return { wort: read(wort), grain: read(grain) };
  }

  #checkSafety(plan: Plan, status: RigStatus): void {
    const { boil, control, display } = this.settings;
    const vessels: Record<string, VesselView> = {};
    for (const heating of this.#heatings) vessels[heating.vessel.name] = this.#viewOf(heating, plan);
    const lead = leadDemand(plan);
    const { wort, grain } = pathProbes(this.rig, this.settings);
    const wasUrgent = this.safety.urgent;
    const raised = this.safety.check(this.nowMs, {
      unit: display.unit,
      session: this.#activity?.session?.id ?? null,
      status,
      boilTemperature: boil.temperature,
      tolerance: control.tolerance,
      ending: this.#activity?.ending() ?? 'timer',
      running: AIDS.filter((aid) => this.#wants(aid, plan)),
      boiling: lead.kind === 'power' && lead.boiling,
      mayBeEmpty: plan.mayBeEmpty,
      pouring: plan.pouring && plan.malt !== 'going-in',
      maltIn: plan.malt === 'in',
      pumping: this.board.levels.pump || !this.fitted.pump,
      path: { wort, grain, inUse: plan.focus.viaPath },
      vessels,
    });
    for (const alarm of raised) this.emit({ type: 'alarm', ...alarm });
    if (this.safety.urgent && !wasUrgent && raised.length === 0) this.buzzer.start('alarm');
    const allowed = this.safety.allows.heat[plan.focus.vessel] === true || this.safety.alarms.length === 0;
    if (allowed !== this.heatAllowed) this.noteChange('passing');
    this.heatAllowed = allowed;
  }

  #viewOf({ vessel, unheeded, aim }: Heating, plan: Plan): VesselView {
    const { kind, target } = demandOf(plan, vessel.name);
    const controlled = vessel.rank === 'main' || target !== null;
    const probe = probeOf(vessel, plan.focus.role, this.settings);
    const hasOwn =
      vessel.rank === 'main' ||
      (this.#isFitted(vessel) && (controlled || hasProbe(this.settings, probe)) && probe !== this.probeFor(plan.focus));
    const mayBoil = vessel.name === this.rig.boil && kind !== 'hold';
    return {
      probe: hasOwn ? probe : null,
      inUse: kind !== 'off',
      heaters: this.heatersInUse(vessel, plan),
      controlled,
      target,
      aim,
      mostPower: vessel.name === plan.focus.vessel ? plan.mostPower : 1,
      boil: !mayBoil ? 'unwanted' : kind === 'ramp' ? 'awaited' : 'allowed',
      onMs: this.board.heatedMs(vessel.name),
      unheeded,
    };
  }
}
