import type { BankPlan } from '../pins/bank.js';

/** How long a `drive` holds. It leaves a second of the promised three for switching off. */
export const LEASE_MS = 2000;

/** The guard answers each of these with a report. */
export type ToGuard =
  | { type: 'open'; plans: readonly BankPlan[] }
  /** `at` is when it was sent, so that one which waited in the pipe gets no new life. */
  | { type: 'drive'; serial: number; at: number; on: string[] }
  | { type: 'ping' };

export interface Report {
  /** The active inputs. */
  inputs: string[];
  /** Chips that keep failing, by their place in the plans. */
  faults: { bank: number; text: string; mayBeOn: string[] }[];
  /** The last `drive` whose heaters are known to have gone off. */
  settled: number;
}

export type FromGuard = { type: 'report'; report: Report } | { type: 'failed'; key: string; text: string };
