// Going to a step of the brewer's choosing, by way of the prompts that must be answered first.
import { Refusal, quote } from '../../api/errors.js';
import { listed, nameOf } from './outline.js';
import type { Runner } from './runner.js';
import type { StepKindName } from './step-kinds.js';
import type { Step } from './steps.js';

const keysOf = (steps: Step[]): string[] => steps.map(({ key }) => key);
const indexOf = ({ steps }: Runner, name: StepKindName): number => steps.findIndex(({ kindName }) => kindName === name);

export function findStep({ steps, step: current }: Runner, key: string): number {
  const known = listed(steps, current);
  const step = known.find((each) => each.key === key);
  if (step) return steps.indexOf(step);
  throw new Refusal('not-found', `This brew has no step ${quote(key)}. It has: ${keysOf(known).join(', ')}.`);
}

/** The steps whose prompts stand between here and the step at `to`. */
function gatesTo(runner: Runner, to: number): Step[] {
  const { steps, index, step, progress } = runner;
  const maltOut = indexOf(runner, 'malt-out');
  const at = (name: StepKindName): Step[] => steps.filter(({ kindName, enabled }) => kindName === name && enabled);
  const from = Math.max(index, runner.boundFor);
  const heatsAgain =
    to <= from && steps.slice(to, Math.max(to + 1, from)).some(({ enabled, heat }) => enabled && heat !== 'off');
  const destination = steps[to] as Step;
  // A kettle can be covered with the pitch prompt unanswered, or skipped.
  const mayBeSealed = progress.sealed || (step.kind.sealed && (to > index || heatsAgain));
  // On the way to a step after it, a route without malt-out says that the malt is out already.
  const maltIsIn = index <= maltOut && (from <= maltOut || [step.key, ...progress.route].includes('malt-out'));

  const gates = mayBeSealed && !destination.kind.sealed ? at('unseal') : [];
  // From the malt's coming out, any vessel may have been emptied.
  if (step.kindName === 'water' || (from >= maltOut && heatsAgain)) gates.push(...at('water'));
  if (progress.spargeWater === null && index <= indexOf(runner, 'sparge-water') && to < maltOut)
    gates.push(...at('sparge-water'));
  if (maltIsIn && index < maltOut && to >= maltOut) gates.push(...at('sparge-heat'));
  if (maltIsIn && to > maltOut) gates.push(...at('malt-out'));
  return gates.includes(destination) ? gates.slice(0, gates.indexOf(destination)) : gates;
}

export function jump(runner: Runner, to: number, how: 'goto' | 'back'): void {
  const { steps, ledger, additions, world } = runner;
  const [first, ...route] = [...gatesTo(runner, to), steps[to] as Step];
  const again = additions.reopen(keysOf(steps.slice(to)));
  const notYet = again.length > 0 ? ` These wait for their time again: ${again.join(', ')}.` : '';
  const name = nameOf(steps[to] as Step, steps);
  world.emit({ type: 'change', change: how, text: `Going ${to > runner.index ? 'on' : 'back'} to ${name}.${notYet}` });
  const addedMs = Object.entries(runner.progress.addedMs).filter(([key]) => keysOf(steps.slice(0, to)).includes(key));
  ledger.change({ route: keysOf(route), addedMs: Object.fromEntries(addedMs), keepWarm: false });
  // A prompt that is open already stays open.
  if (route.length > 0 && first === runner.step) return runner.announcePrompt();
  runner.moveTo(first.key, true);
}

/** At the water prompt on the way to a step, it is the one before that, so that going back twice goes two steps. */
export function stepBefore(runner: Runner): number {
  const from = Math.max(runner.index, runner.step.kindName === 'water' ? runner.boundFor : -1);
  const before = runner.steps.findLastIndex((step, index) => index < from && runner.isNeeded(step));
  if (before < 0) throw new Refusal('wrong-state', 'This is the first step, so there is none to go back to.');
  return before;
}

/** Sets the route of a brew that has not begun. What went before its first step is taken as done. */
export function routeFrom(runner: Runner, to: number): string | null {
  const { steps, ledger, additions } = runner;
  if (to === 0) return null;
  const before = steps.slice(1, to).filter(({ enabled }) => enabled);
  const needsSparge = to < indexOf(runner, 'malt-out');
  const route = before.filter(
    ({ kind, kindName }) => kind.followsClock || (kindName === 'sparge-water' && needsSparge),
  );
  ledger.change({ route: keysOf([...route, steps[to] as Step]) });
  // Hops that steep in the first wort can still go in before the boil, and the beer needs them.
  const firstWortCounts = to <= indexOf(runner, 'boil');
  const assumed = additions.assume(keysOf(steps.slice(0, to)), firstWortCounts ? 'first-wort' : null);
  const taken = assumed.length > 0 ? ` Taken as added already: ${assumed.join(', ')}.` : '';
  return `Starting at ${nameOf(steps[to] as Step, steps)}.${taken}`;
}
