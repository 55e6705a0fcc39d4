// What a brew asks of the rig at this moment.
import { demandsFor, spargeDemand } from '../rig/plan.js';
import type { Demand, Plan } from '../rig/plan.js';
import type { Elements, Settings } from '../settings/schema.js';
import type { Runner } from './runner.js';
import { spargeTemperature } from './steps.js';
import type { Step } from './steps.js';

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

export const elementsOf = ({ kind }: Step, { elements }: Settings): Elements => elements[ELEMENTS_OF_PART[kind.part]];

/** The most of full power that a step may use, before the brewer's own ceilings. */
export const mostPowerIn = ({ kind }: Step, { mash }: Settings): number =>
  (kind.holds === 'malt' || kind.holds === 'new-malt') && !kind.heatsSparge ? mash.maxPower / 100 : 1;

function heatOf(runner: Runner): Demand {
  const { step, target, progress, world } = runner;
  if (runner.stopped || step.heat === 'off' || target === null || progress.mayBeDrained) return { kind: 'off', target };
  if (!runner.boils) return { kind: 'hold', target };
  if (runner.phase === 'waiting') return { kind: 'ramp', target };
  return runner.boilHeat.demand(target, world.settings.boil.power, runner.onTheBoil, progress.boilTurnedDown);
}

export function stepPumps(runner: Runner): boolean {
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
  const pump = !stopped && (progress.pump ?? stepPumps(runner));
  const malt = step.kind.holds === 'malt' ? 'in' : step.kind.holds === 'new-malt' ? 'going-in' : 'out';
  return {
    focus: step.focus,
    demands: demandsFor(rig, step.focus.vessel, heatOf(runner), sparge),
    elements: elementsOf(step, settings),
    pump,
    pumpRequired:
      fitted.pump && step.pump && (settings.pump.requiredForHeat || (rig.mash.ownTun && step.focus.viaPath)),
    pumpRestMs: rests ? progress.elapsedMs : null,
    mostPower: progress.boilTurnedDown ? settings.boil.power / 100 : mostPowerIn(step, settings),
    malt,
    mayBeEmpty: step.kind.mayBeEmpty === true && !pump,
    pouring: runner.phase === 'asking' && step.kind.pours === true,
    chiller: step.kind.holds === 'chiller' && runner.phase !== 'asking' && !runner.halted,
  };
}
