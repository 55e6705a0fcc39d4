// recipe/sync. The network is waited for outside the desk's queue, so other recipe commands carry on meanwhile.
import { Refusal } from '../../../api/errors.js';
import type { Service } from '../../../engine/service.js';
import type { RecipeDesk } from '../desk.js';
import { download } from './download.js';
import { TooManyCalls } from './limits.js';
import { merge } from './merge.js';
import type { Synced } from './merge.js';

export class BrewfatherSync {
  private running: Promise<Synced> | null = null;
  /** In real time, whatever the simulator's clock does. */
  private quietUntilMs = 0;
  private readonly closing = new AbortController();

  constructor(
    private readonly service: Service,
    private readonly desk: RecipeDesk,
  ) {}

  /** A second press of the button shares the first one's calls, and its reply. */
  run(): Promise<Synced> {
    return (this.running ??= this.sync().finally(() => (this.running = null)));
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.running?.catch(() => undefined);
  }

  private async sync(): Promise<Synced> {
    const { brewfather } = this.service.config;
    if (!brewfather) {
      throw new Refusal(
        'wrong-state',
        'Brewfather is not set up: add "brewfather: { userId: …, apiKey: … }" to the config, and restart kettled. See docs/brewfather.md.',
      );
    }
    const fetched = await this.whenAllowed(() => download(brewfather, this.closing.signal)).catch((error: unknown) => {
      throw error instanceof Refusal ? new Refusal(error.code, `${error.message} Nothing was changed.`) : error;
    });
    return this.desk.inTurn(() => merge(this.service, this.desk, fetched));
  }

  /** After a 429, Brewfather is left alone for as long as it asked. */
  private async whenAllowed<Result>(call: () => Promise<Result>): Promise<Result> {
    const secondsLeft = Math.ceil((this.quietUntilMs - performance.now()) / 1000);
    if (secondsLeft > 0) throw new TooManyCalls(secondsLeft);
    try {
      return await call();
    } catch (error) {
      if (error instanceof TooManyCalls) this.quietUntilMs = performance.now() + (error.seconds ?? 0) * 1000;
      throw error;
    }
  }
}
