import { z } from 'zod';
import { Refusal } from '../../api/errors.js';
import { ALARM_IDS, type Alarm, type AlarmId, type Output, type Vessel } from '../../api/types.js';
import { HEALTHY, type Limits, type RawReadings, type RigStatus } from './inputs.js';
import { ProbeCheck } from './probe.js';
import * as texts from './texts.js';
import { VesselWatch } from './vessel.js';
import type { SafetyView } from './view.js';

export type { SafetyView, VesselView } from './view.js';

const VESSELS = ['kettle', 'sparge'] as const;
const BLIND_STORED_EVERY_MS = 60_000;

const storedAlarm = z.object({ id: z.enum(ALARM_IDS), text: z.string(), vessel: z.enum(VESSELS).optional() });
/** Each part is read by itself, so that one that cannot be read does not unlatch the others. */
const storedMemory = z
  .object({
    alarms: z.array(storedAlarm.nullable().catch(null)).catch([]),
    session: z.string().nullable().catch(null),
    blindMs: z.number().min(0).catch(0),
  })
  .catch({ alarms: [], session: null, blindMs: 0 });

const latches = ({ id }: Alarm): boolean => id !== 'probe-lost' && id !== 'output-fault';

/** These may mean that a relay no longer cuts the power, or that nothing should be live. */
const opensContactor = ({ id, vessel }: Alarm): boolean =>
  id === 'stuck-relay' ||
  id === 'low-water' ||
  id === 'stop-button' ||
  (vessel === 'kettle' && (id === 'dry-fire' || id === 'over-temperature'));

/** The probe checks and heater checks. What `allows` forbids stays off, whatever the controller wants. */
export class Safety {
  alarms: readonly Alarm[];
  readonly allows = { kettle: false, sparge: false, pump: false, contactor: false };
  /** Goes up when the alarms or `memory()` have changed enough to store. */
  revision = 0;

  readonly #limits: Limits;
  readonly #probes = new Map<string, ProbeCheck>();
  readonly #watches = { kettle: new VesselWatch('kettle'), sparge: new VesselWatch('sparge') };
  #readings: Record<string, number | null> | null = null;
  #view: SafetyView | null = null;
  #raised: Alarm[] = [];
  #session: string | null;
  #blindMs: number;
  #spargeOnMs: number | null = null;

  constructor(limits: Limits, memory?: unknown) {
    const stored = storedMemory.parse(memory);
    this.#limits = limits;
    this.alarms = stored.alarms.filter((alarm) => alarm !== null);
    this.#session = stored.session;
    this.#blindMs = stored.blindMs;
  }

  memory(): unknown {
    return { alarms: this.alarms.filter(latches), session: this.#session, blindMs: Math.round(this.#blindMs) };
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

  /** Each tick, and again after a command or a change of input. Returns the alarms that are new. */
  check(nowMs: number, view: SafetyView): Alarm[] {
    this.#view = view;
    this.#raised = [];
    if (view.status.lowWater) this.#raise('low-water', undefined, texts.LOW_WATER);
    if (view.status.stopPressed) this.#raise('stop-button', undefined, texts.STOP_BUTTON);
    this.#checkOutputs(view.status);
    for (const vessel of VESSELS) {
      this.#checkProbe(view, vessel);
      this.#checkHeater(nowMs, view, vessel);
    }
    this.#checkTimeLimits(view);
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
      this.#watches[alarm.vessel].forget();
      if (alarm.id === 'heat-timeout') this.#blindMs = 0;
    }
  }

  #lastingCause({ id, vessel = 'kettle' }: Alarm): string | null {
    const status = this.#view?.status ?? HEALTHY;
    const reading = this.#reading(this.#view?.[vessel].probe ?? null);
    switch (id) {
      case 'no-rise':
      case 'heat-timeout':
        return null;
      case 'probe-lost':
        return reading === null ? texts.STILL[id] : null;
      case 'dry-fire':
      case 'stuck-relay':
        return this.#watches[vessel].shows(id) ? texts.STILL[id] : null;
      case 'over-temperature':
        return reading !== null && reading > this.#limits.ceiling[vessel] ? texts.STILL[id] : null;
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

  #checkProbe(view: SafetyView, vessel: Vessel): void {
    const { probe: name, inUse, controlled } = view[vessel];
    const needed = vessel === 'kettle' ? inUse || name !== null : inUse && controlled;
    const probe = name === null ? undefined : this.#probes.get(name);
    if (!needed || probe?.steady) this.#drop('probe-lost', vessel);
    else if (probe?.lost ?? this.#readings !== null) this.#raise('probe-lost', vessel, texts.probeLost(vessel, name));
  }

  #checkHeater(nowMs: number, view: SafetyView, vessel: Vessel): void {
    const { probe, inUse, controlled } = view[vessel];
    const reading = this.#reading(probe);
    const raw = probe === null ? null : (this.#probes.get(probe)?.value ?? null);
    const fault = this.#watches[vessel].update(nowMs, view, raw, reading);
    if (reading === null) return;
    const unused = vessel === 'sparge' && !inUse;
    const ceiling = this.#limits.ceiling[vessel];
    if (reading > ceiling && !unused) {
      const advice = controlled ? '' : texts.UNREGULATED;
      this.#raise('over-temperature', vessel, texts.overTemperature(vessel, reading, ceiling, view.unit) + advice);
    }
    if (fault !== null && !(unused && this.#spargeProbeFollowsKettle())) {
      this.#raise(fault, vessel, texts.heaterFault(fault, vessel, reading, view.unit));
    }
  }

  /** With no sparge water to heat, its probe may be serving as a second one in the mash. */
  #spargeProbeFollowsKettle(): boolean {
    const [kettle, sparge] = [this.#watches.kettle.trend, this.#watches.sparge.trend];
    if (kettle === undefined || sparge === undefined) return false;
    return Math.abs(kettle.level - sparge.level) < 10 && kettle.rise(600) > sparge.rise(600) / 2;
  }

  #checkTimeLimits({ manualQuietMs, session, sparge }: SafetyView): void {
    const { manualHeatMinutes, blindSpargeMinutes } = this.#limits;
    if (manualQuietMs !== null && manualQuietMs >= 60_000 * manualHeatMinutes) {
      this.#raise('heat-timeout', undefined, texts.manualTimeout(manualHeatMinutes));
    }

    if (session !== null && session !== this.#session) {
      this.#session = session;
      this.#blindMs = 0;
    }
    const onMs = sparge.onMs - (this.#spargeOnMs ?? sparge.onMs);
    this.#spargeOnMs = sparge.onMs;
    if (onMs <= 0 || sparge.controlled) return;
    if (this.#reading(sparge.probe) !== null && !this.#watches.sparge.unseeing) return;
    if ((this.#blindMs % BLIND_STORED_EVERY_MS) + onMs >= BLIND_STORED_EVERY_MS) this.revision += 1;
    this.#blindMs += onMs;
    if (this.#blindMs >= 60_000 * blindSpargeMinutes) {
      this.#raise('heat-timeout', 'sparge', texts.blindSpargeTimeout(blindSpargeMinutes));
    }
  }

  #decide({ status, kettle, sparge }: SafetyView): void {
    const { allows } = this;
    allows.kettle = this.#reading(kettle.probe) !== null;
    allows.sparge = !sparge.controlled || this.#reading(sparge.probe) !== null;
    allows.pump = allows.contactor = true;
    for (const alarm of this.alarms) {
      if (opensContactor(alarm)) allows.contactor = false;
      if (alarm.id === 'low-water' || alarm.id === 'stop-button') allows.pump = false;
      if (alarm.vessel !== undefined) allows[alarm.vessel] = false;
      else if (alarm.id !== 'output-fault') allows.kettle = allows.sparge = false;
    }
    for (const { outputs } of status.faults) for (const output of outputs) this.#distrust(output, status);
    if (!allows.contactor) allows.kettle = allows.sparge = false;
  }

  #distrust(output: Output, status: RigStatus): void {
    if (output === 'buzzer') return;
    this.allows[output === 'primary' || output === 'secondary' ? 'kettle' : output] = false;
    if (output !== 'pump' && status.reportedOn[output] === true) this.allows.contactor = false;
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
    this.revision += 1;
  }

  #drop(id: AlarmId, vessel: Vessel | undefined): void {
    const dropped = this.#find(id, vessel);
    if (dropped === undefined) return;
    this.alarms = this.alarms.filter((alarm) => alarm !== dropped);
    this.revision += 1;
  }
}
