// What a brew asks of the rig at this moment.
import { demandsFor, spargeDemand } from '../rig/plan.js';
import type { Demand, Plan } from '../rig/plan.js';
import type { Elements, Settings } from '../settings/schema.js';
import { OFF_THE_BOIL } from './arrival.js';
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
  const { step, target, progress, world, phase, pause } = runner;
  const off: Demand = { kind: 'off', target };
  if (runner.stopped || target === null || progress.mayBeDrained || runner.cooling) return off;
  if (step.heat === 'off') return runner.keepsWarm ? { kind: 'hold', target, gently: true } : off;
  // What was poured in has to show on the probe before the element makes up the rest.
  if (progress.stirredIn && runner.approach.settling) return off;
  if (!runner.boils) return { kind: 'hold', target };
  if (phase !== 'waiting')
    return runner.boilHeat.demand(target, world.settings.boil.power, runner.onTheBoil, progress.boilTurnedDown);
  if (!pause) return { kind: 'ramp', target };
  return pause.at === null ? off : { kind: 'hold', target: Math.min(pause.at, runner.boilsAt - OFF_THE_BOIL) };
}

export function stepPumps(runner: Runner): boolean {
  const { kind, pump } = runner.step;
  if (kind.pumping === 'bursts') return priming(runner).on && !runner.halted;
  if (runner.keepsWarm) return runner.world.rig.mash.ownTun || runner.world.settings.pump.preMash;
  return pump && !(kind.pumping === 'once-asked' && runner.phase === 'asking');
}

function pumpRestClock(runner: Runner): number | null {
  const { step, progress, phase, world } = runner;
  if (step.kind.pumping !== 'rests' || progress.pump !== null || runner.halted) return null;
  if (runner.timing) return progress.elapsedMs;
  // Only a pump packs the bed. A stirrer's rests of seconds would chop up the heat of a tube or a coil.
  const { restOnRamps, kind } = world.settings.pump;
  return restOnRamps && kind === 'pump' && (phase === 'waiting' || phase === 'reheating') ? progress.waitedMs : null;
}

function maltIn({ step, keepsWarm }: Runner): Plan['malt'] {
  if (step.kind.holds === 'new-malt') return keepsWarm ? 'out' : 'going-in';
  return step.kind.holds === 'malt' ? 'in' : 'out';
}

export function planOf(runner: Runner): Plan {
  const { step, progress, stopped, phase } = runner;
  const { settings, rig, fitted } = runner.world;
  const switchedOn = !stopped && progress.spargeHeat === 'on';
  const spargeOn = switchedOn || (!stopped && progress.spargeHeat === 'planned' && step.sparge);
  const temperature = spargeTemperature(progress.schedule, settings);
  const demands = demandsFor(
    rig,
    step.focus.vessel,
    heatOf(runner),
    spargeDemand({ ...settings.sparge, temperature }, spargeOn),
  );
  // A tank that has heated the mash is an urn like any other afterwards.
  const tankOn = switchedOn && rig.sparge === rig.mash.vessel;
  if (tankOn) demands[rig.sparge] = { kind: 'hold', target: temperature };
  const focus = tankOn ? { ...step.focus, viaPath: false } : step.focus;
  const pump = !stopped && (progress.pump ?? stepPumps(runner));
  const boilCeiling = progress.boilTurnedDown && step.heat === 'boil' ? settings.boil.power : 100;
  return {
    focus,
    demands,
    elements: elementsOf(step, settings),
    pump,
    pumpRequired: fitted.pump && ((step.pump && settings.pump.requiredForHeat) || (rig.mash.ownTun && focus.viaPath)),
    pumpRestMs: pumpRestClock(runner),
    mostPower: Math.min(mostPowerIn(step, settings), boilCeiling / 100, (progress.power?.percent ?? 100) / 100),
    malt: maltIn(runner),
    mayBeEmpty: step.kind.mayBeEmpty === true && !pump && !spargeOn,
    pouring: step.kind.pours === true && (phase === 'asking' || (progress.stirredIn && runner.approach.settling)),
    chiller: step.kind.holds === 'chiller' && phase !== 'asking' && !runner.halted,
  };
}
