// A brew's state in one line for people.
import { formatTemperature } from '../units/temperature.js';
import type { Runner } from './runner.js';
import { heldBackText, tooHotText } from './texts.js';
import { planOf } from './wants.js';

function atTarget(runner: Runner, target: number): string {
  const { step, unit, phase, approach, progress, world } = runner;
  const shown = formatTemperature(target, unit);
  if (runner.cooling) return `down to ${shown}`;
  if (!world.heatAllowed) return heldBackText(planOf(runner), world);
  if (progress.mayBeDrained)
    return 'the kettle may have been drained, so no heat until you press a key or mark the hops as added';
  if (approach.tooHot) return tooHotText(target, unit).replace('Too', 'too');
  if (phase === 'reheating') return `reheating to ${shown}`;
  if (approach.soaking) return 'waiting for the grain to catch up';
  if (approach.settling) return 'letting the malt settle';
  if (step.heat === 'boil' && !runner.boils) return `holding ${shown}; raise the target to boil`;
  if (phase === 'waiting') return `heating to ${shown}`;
  if (progress.elapsedMs >= (step.timerMs ?? Infinity)) return 'extended; skip to go on';
  if (!runner.boils) return `holding ${shown}`;
  return runner.onTheBoil ? 'boiling' : 'under the boil';
}

function doing(runner: Runner): string {
  const { target, phase } = runner;
  if (runner.interrupted) return 'interrupted';
  if (runner.paused) return runner.pause?.holds ? 'paused, keeping the temperature' : 'paused';
  if (phase === 'asking') return runner.keepsWarm ? 'waiting for you, and keeping the water warm' : 'waiting for you';
  return target === null ? '' : atTarget(runner, target);
}

export function summaryOf(runner: Runner): string {
  const words = doing(runner);
  return words ? `${runner.title}: ${words}` : runner.title;
}
