import * as z from 'zod';
import { Refusal } from '../../api/errors.js';
import { ALARM_IDS, type Alarm, type AlarmId, type Output, type Vessel } from '../../api/types.js';
import { calibrated } from '../rig/calibration.js';
import type { RigDescription, VesselDescription } from '../rig/description.js';
import { Attendance, WARNING_MINUTES } from './attendance.js';
import { BlindHeat } from './blind-heat.js';
import { HEALTHY, type Limits, type RawReadings, type RigStatus } from './inputs.js';
import { PathWatch, type PathReading } from './path.js';
import { ProbeCheck } from './probe.js';
import * as texts from './texts.js';
import { VesselWatch, awaitsFlow, type HeaterFault } from './vessel.js';
import { AIDS } from './view.js';
import type { Needs, SafetyView } from './view.js';

const storedAlarm = z.object({
  id: z.enum(ALARM_IDS),
  text: z.string(),
  vessel: z.custom<Vessel>((name) => typeof name === 'string').optional(),
});
/** Each part is read by itself, so that one that cannot be read does not unlatch the others. */
const storedMemory = z
  .object({
    alarms: z.array(storedAlarm.nullable().catch(null)).catch([]),
    session: z.string().nullable().catch(null),
    blindMs: z.record(z.string(), z.number().min(0)).catch({}),
    quietMs: z.number().min(0).catch(0),
  })
  .catch({ alarms: [], session: null, blindMs: {}, quietMs: 0 });

/** The look that follows a pour is over sooner. */
const UNANNOUNCED_SECONDS = 90;

const latches = ({ id }: Alarm): boolean => id !== 'probe-lost' && id !== 'output-fault';

/** Every heater, pump and valve. */
const stopsAll = ({ id, vessel }: Alarm): boolean => vessel === undefined && id !== 'output-fault';

const isFaulty = (output: Output, { faults }: RigStatus): boolean =>
  faults.some(({ outputs }) => outputs.includes(output));

/** The probe checks and heater checks. What `allows` forbids stays off, whatever the controller wants. */
export class Safety {
  alarms: readonly Alarm[];
  readonly allows = {
    heat: {} as Partial<Record<Vessel, boolean>>,
    pump: false,
    waterPump: false,
    chiller: false,
    contactor: false,
  };
  /** Goes up when the alarms change. */
  revision = 0;
  /** Whether the alarms are worth the buzzer. */
  urgent = true;
  /** The warning before `heat-timeout`, while it stands. */
  unattended: string | null = null;
  readonly attendance: Attendance;

  readonly #limits: Limits;
  readonly #probeEntries: RigDescription['probes'];
  readonly #probes = new Map<string, ProbeCheck>();
  readonly #watches: VesselWatch[];
  readonly #mash: RigDescription['mash'];
  readonly #path: PathWatch;
  readonly #blind: BlindHeat;
  /** The vessels whose heat is off for a second look, and what is suspected. */
  readonly #doubts = new Map<VesselDescription, HeaterFault>();
  #readings: Record<string, number | null> | null = null;
  #view: SafetyView | null = null;
  #raised: Alarm[] = [];
  #latchChanges = 0;

  constructor(rig: RigDescription, limits: Limits, memory?: unknown) {
    const stored = storedMemory.parse(memory);
    this.#limits = limits;
    this.#probeEntries = rig.probes;
    this.#watches = rig.vessels.map((vessel) => new VesselWatch(vessel, vessel.name === rig.mash.vessel));
    this.#mash = rig.mash;
    this.#path = new PathWatch(rig.mash.ownTun);
    this.alarms = stored.alarms.filter((alarm) => alarm !== null);
    this.#blind = new BlindHeat(stored);
    this.attendance = new Attendance(limits, stored.quietMs);
  }

  /** Goes up when `memory()` has changed enough to store. */
  get storedRevision(): number {
    return this.#latchChanges + this.#blind.revision;
  }

  /** What is suspected while a heater stays off for a second look. */
  get doubt(): HeaterFault | null {
    for (const [vessel, fault] of this.#doubts) if (!awaitsFlow(vessel, this.#view)) return fault;
    return null;
  }

  /** Why the heat is off, once a second look has lasted long enough for the brewer to wonder. */
  get secondLook(): string | null {
    for (const { vessel, doubtSeconds } of this.#watches) {
      const fault = this.#doubts.get(vessel);
      if (fault === undefined || doubtSeconds < UNANNOUNCED_SECONDS || !this.#view?.vessels[vessel.name]?.inUse)
        continue;
      if (this.alarms.every((alarm) => alarm.vessel !== vessel.name)) return texts.secondLook(fault, vessel);
    }
    return null;
  }

  /** The warning for a limit on the power under which a vessel does not get to its target. */
  get powerLimit(): string | null {
    for (const { vessel, limitTooLow } of this.#watches) {
      if (limitTooLow !== null) return texts.limitTooLow(vessel, limitTooLow);
    }
    return null;
  }

  /** Unlike `allows`, this is also false during a second look, which is no alarm and holds no timer. */
  mayHeat(vessel: VesselDescription): boolean {
    return this.allows.heat[vessel.name] === true && !this.#doubts.has(vessel);
  }

  memory(): unknown {
    return { alarms: this.alarms.filter(latches), ...this.#blind.memory(), quietMs: this.attendance.quietMs };
  }

  /** Once a tick. `offsets` has a key for every named probe. Returns the checked readings, then corrected. */
  readProbes(nowMs: number, raw: RawReadings, offsets: Record<string, number>): Record<string, number | null> {
    const readings: Record<string, number | null> = {};
    for (const name in offsets) {
      let probe = this.#probes.get(name);
      if (probe === undefined) this.#probes.set(name, (probe = new ProbeCheck(nowMs)));
      probe.update(nowMs, raw[name]);
      const calibration = this.#probeEntries?.[name]?.calibration;
      readings[name] = probe.value === null ? null : calibrated(probe.value, calibration) + (offsets[name] as number);
    }
    for (const name of this.#probes.keys()) if (!Object.hasOwn(offsets, name)) this.#probes.delete(name);
    return (this.#readings = readings);
  }

  /** It has had its time to answer, and has not. */
  isLost(probe: string): boolean {
    return this.#probes.get(probe)?.lost ?? false;
  }

  /** Each tick, and again after a command or a change of input. Returns the alarms that are new. */
  check(nowMs: number, view: SafetyView): Alarm[] {
    this.#view = view;
    this.#raised = [];
    if (view.status.lowWater && !view.mayBeEmpty) this.#raise('low-water', undefined, texts.LOW_WATER);
    if (view.status.stopPressed) this.#raise('stop-button', undefined, texts.STOP_BUTTON);
    this.#checkOutputs(view.status);
    this.#blind.follow(view.session);
    for (const watch of this.#watches) {
      this.#checkProbe(view, watch);
      this.#checkHeater(nowMs, view, watch);
      if (watch.onPath) this.#checkPath(nowMs, view, watch);
      this.#checkBlindHeat(view, watch);
    }
    this.#decide(view);
    this.#checkAttendance(nowMs, view);
    return this.#raised;
  }

  /** An alarm that would keep a brew from using something that it needs. */
  inTheWayOf(needs: Needs): Alarm | undefined {
    const view = this.#view;
    return this.alarms.find((alarm) => {
      if (this.#opensContactor(alarm)) return true;
      if (alarm.id === 'output-fault')
        return (
          !view || this.#mayBeStuckOn(view.status) || needs.outputs.some((output) => isFaulty(output, view.status))
        );
      if (alarm.vessel === undefined) return true;
      const probe = view && this.#watchOf(alarm)?.viewIn(view).probe;
      return (
        needs.vessels.includes(alarm.vessel) && (alarm.id !== 'probe-lost' || !probe || needs.probes.includes(probe))
      );
    });
  }

  /** Clears every alarm, or those with one id. It clears none while the cause of one of them lasts. */
  clear(id?: AlarmId): void {
    const asked = this.alarms.filter((alarm) => id === undefined || alarm.id === id);
    // An alarm that goes by itself does not stand in the way of those that need clearing.
    const chosen = asked.some(latches) ? asked.filter(latches) : asked;
    for (const alarm of chosen) {
      const cause = this.#lastingCause(alarm);
      if (cause !== null) throw new Refusal('wrong-state', `The ${alarm.id} alarm stays on: ${cause}, then try again.`);
    }
    for (const alarm of chosen) {
      this.#drop(alarm.id, alarm.vessel);
      if (alarm.vessel === undefined || !latches(alarm)) continue;
      this.#watchOf(alarm)?.forget();
      if (alarm.vessel === this.#mash.vessel) this.#path.forget();
      if (alarm.id === 'heat-timeout') this.#blind.forget(alarm.vessel);
    }
  }

  /** Undefined for an alarm of the whole rig, and for one that was stored when the rig had another vessel. */
  #watchOf(alarm: Alarm): VesselWatch | undefined {
    return this.#watches.find(({ vessel }) => vessel.name === alarm.vessel);
  }

  #lastingCause(alarm: Alarm): string | null {
    const { id } = alarm;
    const status = this.#view?.status ?? HEALTHY;
    const watch = this.#watchOf(alarm);
    const reading = this.#reading((this.#view && watch?.viewIn(this.#view).probe) ?? null);
    switch (id) {
      case 'no-rise':
      case 'heat-timeout':
        return null;
      case 'probe-lost':
        return reading === null ? texts.STILL[id] : null;
      case 'dry-fire':
      case 'stuck-relay':
        return watch?.shows(id) ? texts.STILL[id] : null;
      case 'over-temperature':
        return watch && reading !== null && reading > watch.vessel.ceiling ? texts.STILL[id] : null;
      case 'low-water':
        return status.lowWater && !this.#view?.mayBeEmpty ? texts.STILL[id] : null;
      case 'stop-button':
        return status.stopPressed ? texts.STILL[id] : null;
      case 'output-fault':
        return texts.STILL[id];
    }
  }

  #checkOutputs({ faults }: RigStatus): void {
    if (faults.length === 0) return this.#drop('output-fault', undefined);
    const text = texts.outputFault(faults);
    if (this.#find('output-fault', undefined)?.text !== text) this.#drop('output-fault', undefined);
    this.#raise('output-fault', undefined, text);
  }

  #checkProbe(view: SafetyView, watch: VesselWatch): void {
    const { vessel } = watch;
    const { probe: name, inUse, controlled } = watch.viewIn(view);
    const needed = vessel.rank === 'main' ? inUse || name !== null : inUse && controlled;
    const probe = name === null ? undefined : this.#probes.get(name);
    if (!needed || probe?.steady) this.#drop('probe-lost', vessel.name);
    else if (probe?.lost ?? this.#readings !== null)
      this.#raise('probe-lost', vessel.name, texts.probeLost(vessel, name));
  }

  #checkHeater(nowMs: number, view: SafetyView, watch: VesselWatch): void {
    const { vessel } = watch;
    const { probe, inUse, controlled } = watch.viewIn(view);
    const reading = this.#reading(probe);
    const raw = probe === null ? null : (this.#probes.get(probe)?.value ?? null);
    const fault = watch.update(nowMs, view, raw, reading, this.#tunReading(view, watch));
    const unused = vessel.rank === 'side' && !inUse;
    const excused = unused && (fault ?? watch.doubt) !== null && this.#followsMainVessel(watch);
    if (watch.doubt === null || excused) this.#doubts.delete(vessel);
    else this.#doubts.set(vessel, watch.doubt);
    if (reading === null) return;
    if (reading > vessel.ceiling && !unused) {
      const advice = controlled ? '' : texts.UNREGULATED;
      this.#raise('over-temperature', vessel.name, texts.overTemperature(vessel, reading, view.unit) + advice);
    }
    if (fault !== null && !excused) {
      const id = fault === 'no-flow' ? 'dry-fire' : fault;
      this.#raise(id, vessel.name, texts.heaterFault(fault, vessel, reading, view.unit));
    }
  }

  /** The reading in a tun that stands apart. For the boil kettle, the wort's will do. */
  #tunReading(view: SafetyView, { vessel, onPath }: VesselWatch): number | null {
    if (!this.#mash.ownTun || vessel.rank === 'side') return null;
    const wort = view.path?.wort ?? view.vessels[this.#mash.vessel]?.probe ?? null;
    return this.#reading(view.path?.grain ?? null) ?? (onPath ? null : this.#reading(wort));
  }

  #checkPath(nowMs: number, view: SafetyView, watch: VesselWatch): void {
    const { path, pumping = false, pouring = false } = view;
    if (path === undefined) return;
    const { vessel } = watch;
    const { probe, inUse, target } = watch.viewIn(view);
    const source = this.#reading(probe);
    const stray = this.#path.update(nowMs, {
      source,
      sourceTrend: watch.trend,
      target,
      wort: this.#pathReading(path.wort),
      grain: this.#pathReading(path.grain),
      pushing: path.inUse && inUse && pumping && !pouring && this.allows.heat[vessel.name] === true,
    });
    if (stray === null || source === null) return;
    this.#raise('no-rise', vessel.name, texts.notFollowing(vessel, source, stray, view.unit));
  }

  #pathReading(probe: string | null): PathReading | null {
    const reading = this.#reading(probe);
    if (probe === null || reading === null) return null;
    return { probe, reading, raw: this.#probes.get(probe)?.value ?? reading };
  }

  /** With no water to heat, a side vessel's probe may be serving as a second one in the mash. */
  #followsMainVessel({ trend: own }: VesselWatch): boolean {
    return this.#watches.some(
      ({ vessel, trend }) =>
        vessel.rank === 'main' &&
        trend !== undefined &&
        own !== undefined &&
        Math.abs(trend.level - own.level) < 10 &&
        trend.rise(600) > own.rise(600) / 2,
    );
  }

  #checkBlindHeat(view: SafetyView, watch: VesselWatch): void {
    const { vessel } = watch;
    const { probe, controlled, onMs } = watch.viewIn(view);
    const blind = !controlled && (this.#reading(probe) === null || watch.unseeing);
    const minutes = this.#limits.blindSpargeMinutes;
    if (this.#blind.count(vessel.name, onMs, blind) >= 60_000 * minutes)
      this.#raise('heat-timeout', vessel.name, texts.blindTimeout(vessel, minutes));
  }

  #checkAttendance(nowMs: number, view: SafetyView): void {
    const { attendance, allows } = this;
    const wanted = this.#watches.filter((watch) => watch.viewIn(view).inUse);
    const hottest = wanted.map(({ trend }) => trend).sort((a, b) => (b?.level ?? 0) - (a?.level ?? 0))[0];
    const boiling = attendance.isFlat(hottest) || view.boiling;
    const allowance = attendance.update(nowMs, view.ending, wanted.length > 0, boiling);
    // What another alarm holds back is caught here at the moment that it would come on again.
    const live = wanted.some(({ vessel }) => allows.heat[vessel.name]) || view.running.some((aid) => allows[aid]);
    this.unattended = null;
    if (!live || allowance === null || allowance.leftMs > WARNING_MINUTES * 60_000) return;
    const { limit, leftMs } = allowance;
    if (leftMs > 0) {
      this.unattended = texts.unattendedSoon(limit === 'openBoilMinutes');
    } else {
      this.#raise('heat-timeout', undefined, texts.unattendedTimeout(limit, this.#limits[limit]));
      this.#decide(view);
    }
  }

  #mayBeStuckOn(status: RigStatus): boolean {
    return this.#watches.some(({ vessel }) =>
      vessel.heaters.some((heater) => status.reportedOn[heater] === true && isFaulty(heater, status)),
    );
  }

  /** These may mean that a relay no longer cuts the power, or that nothing should be live. */
  #opensContactor(alarm: Alarm): boolean {
    const { id } = alarm;
    if (id === 'stuck-relay' || id === 'low-water' || id === 'stop-button') return true;
    return (id === 'dry-fire' || id === 'over-temperature') && this.#watchOf(alarm)?.vessel.rank !== 'side';
  }

  #decide(view: SafetyView): void {
    const { allows, alarms } = this;
    const { status } = view;
    const mayBeStuckOn = this.#mayBeStuckOn(status);
    const allStopped = alarms.some(stopsAll);
    allows.contactor = !mayBeStuckOn && !status.lowWater && !alarms.some((alarm) => this.#opensContactor(alarm));
    for (const fault of this.#doubts.values()) if (fault === 'stuck-relay') allows.contactor = false;
    for (const aid of AIDS) allows[aid] = !allStopped && !isFaulty(aid, status);
    let missed = mayBeStuckOn || view.running.some((aid) => isFaulty(aid, status));
    for (const watch of this.#watches) {
      const { name } = watch.vessel;
      const { probe, controlled, inUse, heaters } = watch.viewIn(view);
      const faulty = heaters.some((heater) => isFaulty(heater, status));
      missed ||= faulty && inUse;
      allows.heat[name] =
        allows.contactor &&
        !allStopped &&
        !faulty &&
        (!controlled || this.#reading(probe) !== null) &&
        !alarms.some(({ vessel }) => vessel === name);
    }
    // A probe that is unplugged between brews, or a plug that nothing uses, is no reason to wake the house.
    this.urgent = alarms.some(({ id }) =>
      id === 'probe-lost' ? view.session !== null : id !== 'output-fault' || missed,
    );
  }

  #reading(probe: string | null): number | null {
    return probe !== null && this.#probes.has(probe) ? (this.#readings?.[probe] ?? null) : null;
  }

  #find(id: AlarmId, vessel: Vessel | undefined): Alarm | undefined {
    return this.alarms.find((alarm) => alarm.id === id && alarm.vessel === vessel);
  }

  #raise(id: AlarmId, vessel: Vessel | undefined, text: string): void {
    if (this.#find(id, vessel) !== undefined) return;
    const alarm = vessel === undefined ? { id, text } : { id, text, vessel };
    this.alarms = [...this.alarms, alarm];
    this.#raised.push(alarm);
    this.#noteChange(alarm);
  }

  #drop(id: AlarmId, vessel: Vessel | undefined): void {
    const dropped = this.#find(id, vessel);
    if (dropped === undefined) return;
    this.alarms = this.alarms.filter((alarm) => alarm !== dropped);
    this.#noteChange(dropped);
  }

  #noteChange(alarm: Alarm): void {
    this.revision += 1;
    if (latches(alarm)) this.#latchChanges += 1;
  }
}
