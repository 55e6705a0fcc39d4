// What a key of `watch` can lead to: a command, or a question that leads on.
import type { BrewPlan, PlanStep, Schedule } from '../../api/types.js';
import type { Documents } from '../view.js';

export interface Facts extends Documents {
  plan: BrewPlan;
  schedule: Schedule | null;
}

export interface Send {
  is: 'send';
  command: string;
  payload?: string | object;
}

export type Dialog =
  | { is: 'yes-no'; text: string; then(yes: boolean): Outcome }
  | { is: 'number'; text: string; mayBeEmpty: boolean; then(value: number | null): Outcome }
  | { is: 'step'; text: string; then(step: PlanStep): Outcome }
  | { is: 'list'; text: string; items: { text: string; then: Outcome }[] }
  /** It takes every key until it is put away. */
  | { is: 'notice'; text: string };

export type Outcome = Send | Dialog | { is: 'note'; text: string } | null;

export const send = (command: string, payload?: string | object): Send => ({ is: 'send', command, payload });
export const note = (text: string): Outcome => ({ is: 'note', text });

export const askWhether = (text: string, then: (yes: boolean) => Outcome): Dialog => ({ is: 'yes-no', text, then });
export const confirm = (text: string, then: Outcome): Dialog => askWhether(text, (yes) => (yes ? then : null));

export const askNumber = (text: string, then: (value: number) => Outcome): Dialog => ({
  is: 'number',
  text,
  mayBeEmpty: false,
  then: (value) => then(Number(value)),
});

export const askNumberOrNone = (text: string, then: (value: number | null) => Outcome): Dialog => ({
  is: 'number',
  text,
  mayBeEmpty: true,
  then,
});

export const askStep = (text: string, then: (step: PlanStep) => Outcome): Dialog => ({ is: 'step', text, then });
