// One pass of the data flow: readings, then the activity's plan, then demand, then safety's veto, then levels.
// It does no I/O and reads no clock.
import { Refusal } from '../api/errors.js';
import type { BrewEvent } from '../api/types.js';
import { IDLE_PLAN } from './brew/activity.js';
import type { Activity, Plan, Surroundings } from './brew/activity.js';
import { Brew } from './brew/brew.js';
import { Manual } from './brew/manual.js';
import { Buzzer } from './control/buzzer.js';
import { Pump } from './control/pump.js';
import { Switchboard } from './control/switchboard.js';
import type { Demand } from './control/switchboard.js';
import type { Fittings } from './control/switching.js';
import type { Limits, RawReadings, RigStatus } from './safety/inputs.js';
import { Safety } from './safety/safety.js';
import type { ProbeRole, Settings } from './settings/schema.js';
import { Heating } from './heating.js';
import type { HeatingMemory } from './heating.js';

export interface ControllerMemory {
  safety?: unknown;
  heating?: HeatingMemory;
}

const NO_DEMAND: Demand = {
  kettle: null,
  elements: 'primary',
  sparge: null,
  pump: null,
  buzzer: false,
  contactor: false,
};

export class Controller implements Surroundings {
  nowMs = 0;
  activity: Activity | null = null;
  plan: Plan = IDLE_PLAN;
  demand = NO_DEMAND;
  readings: Readonly<Record<string, number | null>> = {};
  heatAllowed = true;
  pumpResting = false;
  waitsForPump = false;
  /** Events that have not been passed on yet. */
  readonly outbox: BrewEvent[] = [];
  readonly fitted: Surroundings['fitted'];
  readonly safety: Safety;
  readonly heating: Heating;
  readonly board: Switchboard;
  readonly buzzer = new Buzzer();
  readonly #pump = new Pump();
  #tickMs = 0;
  #commandMs = 0;

  constructor(
    public settings: Settings,
    readonly fittings: Fittings,
    limits: Limits,
    memory: ControllerMemory = {},
  ) {
    this.fitted = { pump: 'pump' in fittings, sparge: 'sparge' in fittings };
    this.safety = new Safety(limits, memory.safety);
    this.heating = new Heating(fittings, memory.heating);
    this.board = new Switchboard(fittings);
  }

  /** The brew in progress, or the finished one that is still on show. */
  get brew(): Brew | null {
    return this.activity instanceof Brew ? this.activity : null;
  }

  probeFor(role: ProbeRole): string {
    return this.settings.probes.roles[role].primary;
  }

  controllingProbes(): string[] {
    const kettle = this.probeFor(this.plan.role);
    return this.plan.sparge ? [kettle, this.settings.sparge.probe] : [kettle];
  }

  reading(role: ProbeRole): number | null {
    return this.readings[this.probeFor(role)] ?? null;
  }

  emit(event: BrewEvent): void {
    this.outbox.push(event);
    if (event.type === 'alarm' || event.type === 'addition') this.buzzer.start(event.type);
    // After a stop or a power cut everything stays off, the buzzer too.
    else if (event.type === 'prompt' && event.id !== 'resume') this.buzzer.start('prompt');
    else if (event.type === 'timer' && event.state === 'ended') this.buzzer.start('timer');
  }

  /** Someone is at the controls. */
  noteCommand(): void {
    this.#commandMs = this.nowMs;
  }

  /** Refuses a change of settings that what is running cannot follow. */
  approve(next: Settings): void {
    const { settings, activity, brew } = this;
    const differs = (pick: (from: Settings) => unknown): boolean =>
      JSON.stringify(pick(next)) !== JSON.stringify(pick(settings));
    if (
      activity?.mode === 'autotune' &&
      differs(({ control, probes, power }) => [control, probes.offsets, probes.roles.manual.primary, power])
    ) {
      throw new Refusal(
        'wrong-state',
        'Changing the control, probe or power settings would spoil the autotune. Wait for it, or send autotune/stop.',
      );
    }
    const unasked =
      brew?.session &&
      brew.progress.spargeWater === null &&
      brew.progress.step !== 'water' &&
      brew.progress.step !== 'sparge-water';
    if (unasked && next.sparge.enabled && !settings.sparge.enabled) {
      throw new Refusal(
        'wrong-state',
        'sparge.enabled cannot be switched on in mid-brew, because nobody has confirmed that the sparge vessel holds water. Set it before the next brew.',
      );
    }
  }

  /** Everything off, for the end of the process. */
  halt(): void {
    this.plan = IDLE_PLAN;
    this.demand = NO_DEMAND;
    this.board.update(NO_DEMAND, this.settings, {});
  }

  elapseTo(nowMs: number): void {
    const ms = nowMs - this.nowMs;
    if (ms <= 0) return;
    this.nowMs = nowMs;
    this.board.elapse(ms);
    this.buzzer.elapse(ms);
    this.activity?.elapse(ms);
  }

  /** Once a second. */
  sense(raw: RawReadings): void {
    const { settings, heating, board } = this;
    const seconds = (this.nowMs - this.#tickMs) / 1000;
    this.#tickMs = this.nowMs;
    this.readings = this.safety.readProbes(this.nowMs, raw, settings.probes.offsets);
    const probe = this.probeFor(this.#currentPlan().role);
    const reading = this.readings[probe] ?? null;
    heating.kettle.tick(seconds, board.onMs.kettle, reading);
    heating.sparge.tick(seconds, board.onMs.sparge, this.readings[settings.sparge.probe] ?? null);
    const fresh =
      reading !== null && Math.abs((raw[probe] ?? NaN) + (settings.probes.offsets[probe] ?? 0) - reading) < 0.01;
    this.activity?.observe({
      seconds,
      reading,
      fresh,
      delivered: heating.kettle.delivered,
      slope: heating.kettle.slope,
    });
  }

  /** Works out the outputs from what is known now. */
  settle(status: RigStatus): void {
    this.#checkSafety(this.#currentPlan(), status);
    this.activity?.elapse(0);
    const plan = (this.plan = this.#currentPlan());
    const { settings, heating } = this;
    const { allows } = this.safety;
    const reading = this.reading(plan.role);

    const pump = this.#pump.decide(
      plan.pump && this.fitted.pump && allows.pump,
      plan.pumpRestMs,
      reading,
      settings.pump,
    );
    const pumping = pump.on === true && (this.board.levels.pump || !this.fittings.pump?.minOffMs);
    const pumpAllowsHeat = !(pump.resting && settings.pump.kind === 'pump') && (pumping || !plan.pumpRequired);
    const elements = heating.usable(plan.elements, settings);
    const { probe } = settings.sparge;
    this.pumpResting = pump.resting;
    this.waitsForPump = plan.pumpRequired && plan.heat !== 'off' && allows.pump && pump.on === null;
    this.demand = {
      kettle: heating.kettleDuty(plan, elements, pump, {
        settings,
        reading,
        probe: this.probeFor(plan.role),
        allowed: allows.kettle && reading !== null && pumpAllowsHeat,
      }),
      elements,
      sparge: this.fitted.sparge
        ? heating.spargeDuty({
            settings,
            probe,
            reading: this.readings[probe] ?? null,
            allowed: plan.sparge && allows.sparge,
          })
        : null,
      pump: pump.on,
      buzzer: this.#buzzes(),
      contactor: allows.contactor,
    };
    this.board.update(this.demand, settings, status.reportedOn);
  }

  msToNextChange(): number {
    return Math.min(this.board.msToNextChange(), this.buzzer.now().forMs, this.activity?.msToNextChange() ?? Infinity);
  }

  #currentPlan(): Plan {
    return this.activity?.plan() ?? IDLE_PLAN;
  }

  #checkSafety(plan: Plan, status: RigStatus): void {
    const { sparge, probes, boil, control, display } = this.settings;
    const { onMs } = this.board;
    const heats = plan.heat !== 'off';
    const hasSpargeProbe = this.fitted.sparge && (sparge.controlled || Object.hasOwn(probes.offsets, sparge.probe));
    const raised = this.safety.check(this.nowMs, {
      unit: display.unit,
      session: this.activity?.session?.id ?? null,
      status,
      boilTemperature: boil.temperature,
      boil: plan.heat === 'hold' ? 'unwanted' : plan.heat === 1 ? 'awaited' : 'allowed',
      tolerance: control.tolerance,
      manualQuietMs: this.activity instanceof Manual && (heats || plan.sparge) ? this.nowMs - this.#commandMs : null,
      kettle: {
        probe: this.probeFor(plan.role),
        inUse: heats,
        controlled: true,
        target: plan.target,
        onMs: onMs.kettle,
        unheeded: this.heating.kettle.regulator.stillness.unheeded,
      },
      sparge: {
        probe: hasSpargeProbe && sparge.probe !== this.probeFor(plan.role) ? sparge.probe : null,
        inUse: plan.sparge,
        controlled: sparge.controlled,
        target: sparge.controlled ? sparge.temperature : null,
        onMs: onMs.sparge,
        unheeded: this.heating.sparge.regulator.stillness.unheeded,
      },
    });
    for (const alarm of raised) this.emit({ type: 'alarm', ...alarm });
    this.heatAllowed = this.safety.allows.kettle || this.safety.alarms.length === 0;
  }

  #buzzes(): boolean {
    const { buzzer, brew } = this;
    // A probe that is unplugged between brews is no reason to wake the house.
    const urgent = this.safety.alarms.some(({ id }) => id !== 'probe-lost' || this.activity?.session);
    if (!urgent) buzzer.stop('alarm');
    if (!brew?.progress.promptOpen) buzzer.stop('prompt');
    if (buzzer.sounds('addition') && !brew?.runner.additions.anyDue) buzzer.stop('addition');
    return buzzer.now().on;
  }
}
