import { z } from 'zod';
import { Refusal } from '../../api/errors.js';
import { ALARM_IDS, type Alarm, type AlarmId, type Output, type Vessel } from '../../api/types.js';
import type { RigDescription } from '../rig/description.js';
import { BlindHeat } from './blind-heat.js';
import { HEALTHY, type Limits, type RawReadings, type RigStatus } from './inputs.js';
import { ProbeCheck } from './probe.js';
import * as texts from './texts.js';
import { VesselWatch } from './vessel.js';
import type { SafetyView } from './view.js';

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
  })
  .catch({ alarms: [], session: null, blindMs: {} });

const latches = ({ id }: Alarm): boolean => id !== 'probe-lost' && id !== 'output-fault';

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

  readonly #limits: Limits;
  readonly #probes = new Map<string, ProbeCheck>();
  readonly #watches: VesselWatch[];
  readonly #blind: BlindHeat;
  #readings: Record<string, number | null> | null = null;
  #view: SafetyView | null = null;
  #raised: Alarm[] = [];
  #latchChanges = 0;

  constructor(rig: RigDescription, limits: Limits, memory?: unknown) {
    const stored = storedMemory.parse(memory);
    this.#limits = limits;
    this.#watches = rig.vessels.map((vessel) => new VesselWatch(vessel));
    this.alarms = stored.alarms.filter((alarm) => alarm !== null);
    this.#blind = new BlindHeat(stored);
  }

  /** Goes up when `memory()` has changed enough to store. */
  get storedRevision(): number {
    return this.#latchChanges + this.#blind.revision;
  }

  memory(): unknown {
    return { alarms: this.alarms.filter(latches), ...this.#blind.memory() };
  }

  /** Once a tick. `offsets` has a key for every named probe. Returns the checked readings, with offsets added. */
  readProbes(nowMs: number, raw: RawReadings, offsets: Record<string, number>): Record<string, number | null> {
    const readings: Record<string, number | null> = {};
    for (const name in offsets) {
      let probe = this.#probes.get(name);
      if (probe === undefined) this.#probes.set(name, (probe = new ProbeCheck(nowMs)));
      probe.update(nowMs, raw[name]);
      readings[name] = probe.value === null ? null : probe.value + (offsets[name] as number);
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
    if (view.status.lowWater) this.#raise('low-water', undefined, texts.LOW_WATER);
    if (view.status.stopPressed) this.#raise('stop-button', undefined, texts.STOP_BUTTON);
    this.#checkOutputs(view.status);
    this.#blind.follow(view.session);
    for (const watch of this.#watches) {
      this.#checkProbe(view, watch);
      this.#checkHeater(nowMs, view, watch);
      this.#checkBlindHeat(view, watch);
    }
    this.#checkUnattended(view);
    this.#decide(view);
    return this.#raised;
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
        return status.lowWater ? texts.STILL[id] : null;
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
    const fault = watch.update(nowMs, view, raw, reading);
    if (reading === null) return;
    const unused = vessel.rank === 'side' && !inUse;
    if (reading > vessel.ceiling && !unused) {
      const advice = controlled ? '' : texts.UNREGULATED;
      this.#raise('over-temperature', vessel.name, texts.overTemperature(vessel, reading, view.unit) + advice);
    }
    if (fault !== null && !(unused && this.#followsMainVessel(watch))) {
      this.#raise(fault, vessel.name, texts.heaterFault(fault, vessel, reading, view.unit));
    }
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

  #checkUnattended({ manualQuietMs }: SafetyView): void {
    const { manualHeatMinutes } = this.#limits;
    if (manualQuietMs !== null && manualQuietMs >= 60_000 * manualHeatMinutes) {
      this.#raise('heat-timeout', undefined, texts.manualTimeout(manualHeatMinutes));
    }
  }

  /** These may mean that a relay no longer cuts the power, or that nothing should be live. */
  #opensContactor(alarm: Alarm): boolean {
    const { id } = alarm;
    if (id === 'stuck-relay' || id === 'low-water' || id === 'stop-button') return true;
    return (id === 'dry-fire' || id === 'over-temperature') && this.#watchOf(alarm)?.vessel.rank !== 'side';
  }

  #decide(view: SafetyView): void {
    const { allows, alarms } = this;
    const { faults, reportedOn } = view.status;
    const distrusted: Output[] = faults.flatMap(({ outputs }) => outputs);
    const mayBeStuckOn = this.#watches.some(({ vessel }) =>
      vessel.heaters.some((heater) => distrusted.includes(heater) && reportedOn[heater] === true),
    );
    allows.contactor = !mayBeStuckOn && !alarms.some((alarm) => this.#opensContactor(alarm));
    const mayRun = !alarms.some(({ id }) => id === 'low-water' || id === 'stop-button');
    for (const output of ['pump', 'waterPump', 'chiller'] as const)
      allows[output] = mayRun && !distrusted.includes(output);
    for (const watch of this.#watches) {
      const { name, heaters } = watch.vessel;
      const { probe, controlled } = watch.viewIn(view);
      allows.heat[name] =
        allows.contactor &&
        (!controlled || this.#reading(probe) !== null) &&
        !heaters.some((heater) => distrusted.includes(heater)) &&
        !alarms.some(({ id, vessel }) => (vessel === undefined ? id !== 'output-fault' : vessel === name));
    }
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
