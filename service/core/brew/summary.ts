// A brew's state in one line for people.
import type { HoldUp } from '../../api/types.js';
import { formatTemperature } from '../units/temperature.js';
import type { Runner } from './runner.js';
import { NO_POWER_TEXT, heldBackText, tooHotText } from './texts.js';
import { planOf } from './wants.js';

type StepHoldUp = Exclude<HoldUp, 'pump-rest'>;

export function holdUpOf(runner: Runner): StepHoldUp | null {
  const { step, phase, approach, progress, world } = runner;
  if (runner.halted || phase === 'asking' || runner.target === null || runner.cooling) return null;
  if (!world.heatAllowed) return 'alarm';
  if (progress.mayBeDrained) return 'unconfirmed';
  if (approach.tooHot) return 'too-hot';
  if (phase === 'reheating') return 'reheating';
  if (approach.soaking) return 'grain';
  if (approach.settling) return 'settling';
  return step.heat === 'boil' && !runner.boils ? 'under-boil' : null;
}

const HOLD_UP_WORDS: Record<StepHoldUp, (shown: string, runner: Runner) => string> = {
  alarm: (_, runner) => heldBackText(planOf(runner), runner.world),
  unconfirmed: () => 'the kettle may have been drained, so no heat until you press a key or mark the hops as added',
  'too-hot': (_, { target, world }) => tooHotText(world, Number(target)).replace('Too', 'too'),
  reheating: (shown) => `reheating to ${shown}`,
  grain: () => 'waiting for the grain to catch up',
  settling: () => 'letting the malt settle',
  'under-boil': (shown) => `holding ${shown}; raise the target to boil`,
};

function atTarget(runner: Runner, target: number): string {
  const { step, unit, phase, progress } = runner;
  const [shown, holdUp] = [formatTemperature(target, unit), holdUpOf(runner)];
  if (runner.cooling) return `down to ${shown}`;
  if (holdUp !== 'alarm' && planOf(runner).mostPower === 0) return NO_POWER_TEXT;
  if (holdUp) return HOLD_UP_WORDS[holdUp](shown, runner);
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
