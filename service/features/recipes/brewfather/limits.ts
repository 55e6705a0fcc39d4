import { Refusal } from '../../../api/errors.js';
import { formatMinutes } from '../../../core/units/duration.js';

const MIB = 1024 * 1024;

export const SYNC_LIMITS = {
  /** At 50 to a call, about a fifth of the 500 calls that Brewfather allows in an hour. */
  items: 5000,
  recipeBytes: MIB,
  pageBytes: 16 * MIB,
  totalBytes: 64 * MIB,
  silenceSeconds: 20,
  pageSeconds: 45,
  totalSeconds: 300,
  /** The longest Retry-After that a sync sits out. */
  retrySeconds: 10,
};

/** HTTP 429. `seconds` is null when Brewfather did not say how long to wait. */
export class TooManyCalls extends Refusal {
  constructor(readonly seconds: number | null) {
    const wait = seconds === null ? 'later' : `in ${seconds < 120 ? `${seconds} s` : formatMinutes(seconds)}`;
    super('rate-limited', `Brewfather's rate limit for this key is used up: try again ${wait}.`);
  }
}
