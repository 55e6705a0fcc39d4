// What an answer to a prompt does.
import { Refusal, quote } from '../../api/errors.js';
import type { Prompt, PromptId } from '../../api/types.js';
import type { Runner } from './runner.js';

/** A double tap on the prompt before must not answer these. */
const NAMED_ANSWER: PromptId[] = ['resume', 'sparge-water'];

/** Returns the choice that is meant. */
export function checkAnswer({ id, choices }: Prompt, promptId?: string, choice?: string): string {
  const offered = choices.join(' or ');
  if (promptId !== undefined && promptId !== id) {
    throw new Refusal(
      'wrong-state',
      'Another question is open now: read it, then answer.',
      `The open prompt is ${id}, not ${quote(promptId)}. Answer it with ${offered}.`,
    );
  }
  if (promptId === undefined && choice === undefined && NAMED_ANSWER.includes(id)) {
    throw new Refusal(
      'invalid',
      `The ${id} prompt needs its name or a choice, so that a double tap cannot answer it: choose ${offered}.`,
    );
  }
  const answer = choices.find((offer) => choice === undefined || offer === choice);
  if (answer === undefined)
    throw new Refusal('invalid', `The ${id} prompt has no choice ${quote(choice)}. Choose ${offered}.`);
  return answer;
}

function pour({ ledger, progress, step }: Runner, answer: string): void {
  if (answer === 'ok') ledger.change({ poured: [...progress.poured, step.key], stirredIn: true });
  // A target that was set meanwhile was for the rest before.
  ledger.change({ target: null });
}

/** What the brew remembers of an answer. */
const NOTES: Partial<Record<PromptId, (runner: Runner, answer: string) => void>> = {
  water({ world }) {
    if (!world.lowWater) return;
    throw new Refusal(
      'wrong-state',
      'The float switch shows too little water. Fill up until it closes, then answer again.',
    );
  },
  'sparge-water': ({ ledger }, answer) => ledger.change({ spargeWater: answer === 'yes', spargeHeat: 'planned' }),
  infuse: pour,
  decoct: pour,
  iodine: ({ ledger }, answer) => ledger.change({ iodineExtended: answer === 'extend' }),
  pitch: ({ ledger }) => ledger.change({ sealed: true, mayBeDrained: false }),
  unseal: ({ ledger }) => ledger.change({ sealed: false }),
};

export function answerStep(runner: Runner, id: PromptId, answer: string): void {
  const { kind } = runner.step;
  NOTES[id]?.(runner, answer);
  runner.recompile();
  if (!kind.startsOn?.includes(answer)) return runner.next();
  if (kind.until && !kind.asksOnArrival) return runner.enter('waiting');
  runner.arrive();
  // It may have cooled too far while the prompt was open.
  runner.loseHeat();
}
