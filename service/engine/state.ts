// The `state` and `plan` documents.
import type { BrewPlan, Schedule, State, Timer, Warning } from '../api/types.js';
import type { TimerView } from '../core/brew/activity.js';
import { estimateBrew } from '../core/brew/estimate.js';
import type { Pace } from '../core/brew/estimate.js';
import { outlineOf } from '../core/brew/outline.js';
import { BREW_START } from '../core/brew/progress.js';
import { compileSteps } from '../core/brew/steps.js';
import { holdUpOf } from '../core/brew/summary.js';
import { mostPowerIn } from '../core/brew/wants.js';
import { Manual } from '../core/brew/manual.js';
import { byName } from '../core/control/switching.js';
import { demandOf, leadDemand } from '../core/rig/plan.js';
import { round } from '../core/units/temperature.js';
import type { Controller } from '../core/controller.js';
import { SLOWEST_TREND } from '../core/thermostat.js';
import { Tuning } from '../core/tuning.js';

/** °C a second, until the kettle has shown its own pace. */
const USUAL_HEATING = 1 / 60;
const USUAL_COOLING = 3 / 60;
/** Keeps an estimate finite with the power turned right down. */
const LEAST_POWER = 0.05;
/** A ramp begins slowly, and its first pace would promise the strike water for the evening. */
const PACE_SHOWN_SECONDS = 90;

export function paceOf(controller: Controller): Pace {
  const { lead, plan, settings, brew } = controller;
  const { slope, climbedSeconds } = lead.thermostat;
  const rising = controller.power === plan.mostPower && climbedSeconds >= PACE_SHOWN_SECONDS;
  const falling = plan.focus.role === 'cool' && slope < -10 * SLOWEST_TREND;
  const fullPace = rising && plan.mostPower > 0 ? slope / plan.mostPower : USUAL_HEATING;
  return {
    secondsToHeat(from, to, step = brew?.runner.step) {
      const mostPower = Math.max(
        LEAST_POWER,
        step && step !== brew?.runner.step ? mostPowerIn(step, settings) : plan.mostPower,
      );
      const heating = step ? controller.heatingOf(step.focus.vessel) : lead;
      // How fast a tank or a tube rises says nothing of the boil kettle.
      const pace = heating === lead ? fullPace : USUAL_HEATING;
      return heating.secondsToHeat(from, to, mostPower) ?? (to - from) / (pace * mostPower);
    },
    secondsToCool: (from, to) => (from - to) / (falling ? -slope : USUAL_COOLING),
  };
}

export function phaseOf({ activity }: Controller): Pick<State, 'mode' | 'stage' | 'session'> {
  return { mode: activity?.mode ?? 'idle', stage: activity?.stage ?? 'idle', session: activity?.session ?? null };
}

function timerOf({ state, elapsedMs, totalMs }: TimerView, wallMs: number): Timer {
  const remainingMs = totalMs === null ? null : Math.max(0, totalMs - elapsedMs);
  const endMs = state === 'running' && remainingMs !== null ? Math.round((wallMs + remainingMs) / 1000) * 1000 : null;
  return {
    state,
    remainingSeconds: remainingMs === null ? null : Math.ceil(remainingMs / 1000),
    elapsedSeconds: Math.floor(elapsedMs / 1000),
    totalSeconds: totalMs === null ? null : Math.ceil(totalMs / 1000),
    endsAt: endMs === null ? null : new Date(endMs).toISOString().replace('.000', ''),
  };
}

function estimateOf(controller: Controller): State['estimate'] {
  const { activity, brew, plan, settings } = controller;
  const volume = activity?.session ? controller.litres() : null;
  const litres = volume === null ? null : round(volume, 1);
  if (brew?.session) return Object.assign(estimateBrew(brew, paceOf(controller)), { litres });
  const reading = controller.reading(plan.focus);
  const { kind, target } = leadDemand(plan);
  const goal = Math.min(target ?? -Infinity, settings.boil.temperature);
  const climbing = activity?.timer()?.state === 'waiting' && kind !== 'off' && reading !== null && reading < goal;
  const targetSeconds = climbing ? Math.round(paceOf(controller).secondsToHeat(reading, goal)) : null;
  return { targetSeconds, promptSeconds: null, endSeconds: null, litres };
}

function auxiliaryProbe({ plan, settings }: Controller): string | null {
  const showsSparge = plan.focus.role === 'mash' && settings.sparge.enabled && settings.sparge.controlled;
  return showsSparge ? settings.sparge.probe : settings.probes.roles[plan.focus.role].auxiliary;
}

export function stateOf(controller: Controller, wallMs: number, warnings: Warning[]): State {
  const { activity, brew, plan, settings, board } = controller;
  const demand = leadDemand(plan);
  const sparge = demandOf(plan, controller.rig.sparge);
  const warmsMash = plan.focus.viaPath && plan.focus.vessel === controller.rig.sparge;
  const shown = (probe: string): number | null => {
    const reading = controller.readings[probe] ?? null;
    return reading === null ? null : round(reading, 4);
  };
  const { mode, stage, session } = phaseOf(controller);
  const timer = activity?.timer();
  const probe = controller.probeFor(plan.focus);
  const auxiliary = auxiliaryProbe(controller);
  const steps = brew?.runner.steps.filter((step) => step.enabled || step === brew.runner.step) ?? [];
  return {
    mode,
    stage,
    summary: (activity?.summary() ?? 'Idle') + (controller.pumpResting ? ` (${settings.pump.kind} resting)` : ''),
    holdUp: (brew?.session ? holdUpOf(brew.runner) : null) ?? (controller.pumpResting ? 'pump-rest' : null),
    session,
    step: brew && {
      key: brew.runner.step.key,
      kind: brew.runner.step.kindName,
      index: steps.indexOf(brew.runner.step),
      count: steps.length,
      ...brew.runner.place,
    },
    target: demand.target === null ? null : round(demand.target, 4),
    temperature: shown(probe),
    probe,
    auxiliary: auxiliary === null ? null : { probe: auxiliary, temperature: shown(auxiliary) },
    probes: Object.fromEntries(Object.keys(settings.probes.offsets).map((name) => [name, shown(name)])),
    timer: timer ? timerOf(timer, wallMs) : null,
    additions: brew?.runner.additions.list() ?? [],
    paused: brew?.runner.paused ?? false,
    holding: brew?.runner.pause?.holds ?? false,
    extended: brew?.progress.extended ?? false,
    prompt: brew?.runner.prompt ?? null,
    power: Math.round(controller.power * 100),
    powerLimit: activity instanceof Manual ? activity.powerLimit : (brew?.progress.power?.percent ?? null),
    boiling: demand.kind === 'power' && demand.boiling,
    outputs: byName(board.outputs, (output) => board.levels[output]),
    sparge: sparge.kind === 'off' || warmsMash ? null : { target: sparge.target },
    manual: activity instanceof Manual ? { ...activity.switches } : null,
    autotune: activity instanceof Tuning ? { percent: activity.percent, text: activity.summary() } : null,
    estimate: estimateOf(controller),
    alarms: [...controller.safety.alarms],
    warnings,
  };
}

export function brewPlanOf(controller: Controller, loaded: Schedule | null): BrewPlan {
  const { brew } = controller;
  if (brew?.session) return { steps: outlineOf(brew.runner.steps, brew.runner) };
  return { steps: loaded ? outlineOf(compileSteps({ ...BREW_START, schedule: loaded }, controller)) : [] };
}
