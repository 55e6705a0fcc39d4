import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import type { Call } from './bench.js';
import type { FromStand, Opening, ToStand } from './stand-server.js';

const PING_MS = 500;
const ANSWER_MS = 10_000;
const OPEN_MS = 60_000;
const CLOSE_MS = 6000;

/** The guide's end of the process that holds the hardware. */
export class StandProcess {
  readonly #child: ChildProcess;
  readonly #ended: Promise<number | null>;
  readonly #waiting = new Map<number, (reply: { result?: unknown; error?: string }) => void>();
  #pinger: NodeJS.Timeout | undefined;
  #lastId = 0;

  constructor(entry: URL, saveNames: (names: unknown) => void) {
    // In a session of its own, Ctrl-C reaches the guide alone, which then ends this in good order.
    const child = (this.#child = fork(entry, { detached: true, stdio: ['ignore', 'ignore', 'inherit', 'ipc'] }));
    this.#ended = new Promise((resolve) => child.once('exit', resolve).on('error', () => resolve(null)));
    void this.#ended.then(() => {
      clearInterval(this.#pinger);
      for (const settle of this.#waiting.values()) settle({ error: 'The controller has ended unexpectedly.' });
    });
    child.on('message', (message: FromStand) =>
      'names' in message ? saveNames(message.names) : this.#waiting.get(message.id)?.(message),
    );
  }

  /** `lost` is told if it stops answering afterwards. */
  async open(opening: Opening, lost: (error: Error) => void): Promise<void> {
    await this.#ask({ id: ++this.#lastId, open: opening }, OPEN_MS);
    const ping = (): unknown => this.call('look').catch((error: Error) => this.#pinger && lost(error));
    this.#pinger = setInterval(ping, PING_MS);
    this.#child.once('exit', () => this.#pinger && lost(new Error('The controller has ended unexpectedly.')));
  }

  call: Call = (call, ...args) => this.#ask({ id: ++this.#lastId, call, args }, ANSWER_MS) as never;

  async kill(): Promise<void> {
    this.#stopPinging();
    this.#child.kill('SIGKILL');
    await this.#ended;
  }

  /** Resolves with whether it switched off by itself. */
  async close(): Promise<boolean> {
    this.#stopPinging();
    if (this.#child.connected) this.#child.disconnect();
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), CLOSE_MS);
    const status = await this.#ended;
    clearTimeout(timer);
    return status === 0;
  }

  #stopPinging(): void {
    clearInterval(this.#pinger);
    this.#pinger = undefined;
  }

  #ask(message: ToStand, patienceMs: number): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const settle = ({ result, error }: { result?: unknown; error?: string }): void => {
        clearTimeout(timer);
        this.#waiting.delete(message.id);
        if (error === undefined) resolve(result);
        else reject(new Error(error));
      };
      const timer = setTimeout(() => settle({ error: 'The controller has stopped answering.' }), patienceMs);
      this.#waiting.set(message.id, settle);
      this.#child.send(message, (error) => error && settle({ error: 'The controller has ended unexpectedly.' }));
    });
  }
}
