import type { z } from 'zod';
import type { ErrorCode } from './types.js';

const MOST_PROBLEMS_LISTED = 5;

/** A refusal meant for the user. `reason` is for any brewer; `hint` names commands, for those who type them. */
export class Refusal extends Error {
  constructor(
    readonly code: ErrorCode,
    readonly reason: string,
    readonly hint?: string,
  ) {
    super(hint === undefined ? reason : `${reason} ${hint}`);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** A system error's code, such as ENOENT; empty if it has none. */
export const codeOf = (error: unknown): string => (error as { code?: string } | null | undefined)?.code ?? '';

/** A value quoted in a message, cut short so that a huge payload is not echoed whole. */
export function quote(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  const text = typeof value === 'string' ? JSON.stringify(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

function describeIssue(issue: z.core.$ZodIssue, subject: string): string {
  const place = issue.path.map(String).join('.') || subject;
  if (issue.code === 'unrecognized_keys') {
    return `${place} has no field ${issue.keys.slice(0, MOST_PROBLEMS_LISTED).map(quote).join(', ')}: check the spelling`;
  }
  if (issue.code === 'custom') return `${place} ${issue.message}`;
  const expected = issue.message.replace(/^Invalid input: expected (\w+).*/, 'must be of type $1');
  return issue.input === undefined
    ? `${place} is missing: it ${expected}`
    : `${place} ${expected}, not ${quote(issue.input)}`;
}

/** Returns the checked value, or throws an `invalid` refusal that names each field at fault. */
export function check<Value>(schema: z.ZodType<Value>, input: unknown, subject: string): Value {
  const result = schema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.slice(0, MOST_PROBLEMS_LISTED).map((issue) => describeIssue(issue, subject));
  throw new Refusal('invalid', `${problems.join('; ')}.`);
}
