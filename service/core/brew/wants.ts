// What a brew asks of the rig at this moment.
import { demandsFor, spargeDemand } from '../rig/plan.js';
import type { Demand, Plan } from '../rig/plan.js';
import { OFF_THE_BOIL } from './arrival.js';
import type { Runner } from './runner.js';
import { spargeTemperature } from './steps.js';

const ELEMENTS_OF_PART = {
  preMash: 'preMash',
  mash: 'mash',
  boil: 'boil',
  cool: 'postBoil',
  idle: 'postBoil',
} as const;

export function priming({ world, progress }: Runner): { on: boolean; forMs: number } {
  const { onMs, offMs } = world.settings.pump.prime;
  const intoCycleMs = progress.elapsedMs % (onMs + offMs);
  return intoCycleMs < onMs
    ? { on: true, forMs: onMs - intoCycleMs }
    : { on: false, forMs: onMs + offMs - intoCycleMs };
}

function heatOf(runner: Runner): Demand {
  const { step, target, phase, reading } = runner;
  if (runner.stopped || step.heat === 'off' || target === null) return { kind: 'off', target };
  if (!runner.boils) return { kind: 'hold', target };
  const under = phase === 'waiting' || phase === 'reheating';
  if (under || (reading !== null && reading < runner.boilsAt - OFF_THE_BOIL)) return { kind: 'ramp', target };
  return { kind: 'power', target, share: runner.world.settings.boil.power / 100, boiling: true };
}

function stepPumps(runner: Runner): boolean {
  const { kind, pump } = runner.step;
  if (kind.pumping === 'bursts') return priming(runner).on;
  return pump && !(kind.pumping === 'once-asked' && runner.phase === 'asking');
}

export function planOf(runner: Runner): Plan {
  const { step, progress, stopped } = runner;
  const { settings, rig, fitted } = runner.world;
  const rests = runner.timerRuns && progress.pump === null && step.kind.pumping === 'rests';
  const sparge = spargeDemand(
    { ...settings.sparge, temperature: spargeTemperature(progress.schedule, settings) },
    !stopped && step.sparge,
  );
  const malt = step.kind.holds === 'malt' ? 'in' : step.kind.holds === 'new-malt' ? 'going-in' : 'out';
  return {
    focus: step.focus,
    demands: demandsFor(rig, step.focus.vessel, heatOf(runner), sparge),
    elements: settings.elements[ELEMENTS_OF_PART[step.kind.part]],
    pump: !stopped && (progress.pump ?? stepPumps(runner)),
    pumpRequired:
      fitted.pump && step.pump && (settings.pump.requiredForHeat || (rig.mash.ownTun && step.focus.viaPath)),
    pumpRestMs: rests ? progress.elapsedMs : null,
    mostPower: malt !== 'out' && !step.kind.heatsSparge ? settings.mash.maxPower / 100 : 1,
    malt,
    pouring: runner.phase === 'asking' && step.kind.pours === true,
    chiller: step.kind.holds === 'chiller' && runner.phase !== 'asking' && !runner.halted,
  };
}
