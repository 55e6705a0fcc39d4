import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_WAIT_MS = 250;
/** Well within the 10 s after which the container counts as unhealthy. */
const LONGEST_WAIT_MS = 5000;

/** Tries again, ever less often, until the attempt gives something. */
export async function persist<Result>(attempt: () => Promise<Result | undefined>): Promise<Result> {
  for (let waitMs = FIRST_WAIT_MS; ; waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS)) {
    const result = await attempt();
    if (result !== undefined) return result;
    await sleep(waitMs);
  }
}
