// The guide's own place on the broker. It outlives the controller, and so can see what a relay does without one.
import { setTimeout as sleep } from 'node:timers/promises';
import type { MqttClient } from 'mqtt';
import { hangUp } from '../../../broker/dial.js';
import { matches, rootOf } from '../../../broker/topics.js';
import { remoteOutputs } from '../../../drivers/remote/devices.js';
import type { Publication, RelayDialect } from '../../../drivers/remote/dialect.js';
import type { Config } from '../../config/schema.js';
import type { Switch } from '../../core/control/switching.js';
import { logIn } from '../login.js';

/** A running kettled says "off" or "on" to each relay at least once a second. */
const LISTEN_MS = 1500;
const ANSWER_MS = 1500;
const POLL_MS = 50;

export class Lookout {
  readonly #relays: Map<Switch, RelayDialect>;
  /** What each relay said last. */
  readonly #states = new Map<Switch, boolean>();
  #commanded: Switch | undefined;

  private constructor(
    private readonly client: MqttClient,
    config: Config,
  ) {
    this.#relays = new Map(remoteOutputs(config));
    client.on('message', (topic, payload, { retain }) => {
      for (const [name, { replies, readState, on, off }] of retain ? [] : this.#relays) {
        const state = matches(replies, topic) ? readState(payload.toString()) : undefined;
        if (state !== undefined) this.#states.set(name, state);
        if ([on[0], off[0]].some((command) => command?.[0] === topic && command[1] === payload.toString()))
          this.#commanded = name;
      }
    });
  }

  /** Throws if a kettled is there. `rival` is told of one that comes later. */
  static async open(config: Config, rival: (error: Error) => void): Promise<Lookout> {
    const [client] = await logIn({ data: config.data }, config);
    const lookout = new Lookout(client, config);
    const availability = `${rootOf(config)}availability`;
    const running = new Error(`A kettled with the id ${config.id} is running on this broker. Stop it first.`);
    let isRunning = false;
    client.on('error', () => undefined);
    client.on('message', (topic, payload) => {
      if (topic !== availability || payload.toString() !== 'online') return;
      isRunning = true;
      rival(running);
    });
    const topics = [...lookout.#relays.values()].flatMap(({ replies, off }) => [
      replies,
      ...off.map(([topic]) => topic),
    ]);
    try {
      await client.subscribeAsync([...new Set([availability, ...topics])]);
      await sleep(LISTEN_MS);
      if (isRunning) throw running;
      if (!lookout.#commanded) return lookout;
      throw new Error(
        `Something else is switching the ${lookout.#commanded} relay, perhaps another kettled. Stop it first.`,
      );
    } catch (error) {
      await lookout.close();
      throw error;
    }
  }

  /** The relays that have not been heard from yet. */
  get silent(): Switch[] {
    return [...this.#relays.keys()].filter((name) => !this.#states.has(name));
  }

  /** Undefined for one that is wired, that cannot be asked, or that does not answer. */
  async isOn(name: Switch): Promise<boolean | undefined> {
    const ask = this.#relays.get(name)?.ask;
    if (!ask) return undefined;
    this.#send(name, [ask]);
    await this.#until(() => this.#states.has(name));
    return this.#states.get(name);
  }

  /** Resolves with the relays that did not confirm it. */
  async switchOff(): Promise<Switch[]> {
    for (const [name, { off }] of this.#relays) this.#send(name, off);
    const unconfirmed = (): Switch[] => [...this.#relays.keys()].filter((name) => this.#states.get(name) !== false);
    await this.#until(() => unconfirmed().length === 0);
    return unconfirmed();
  }

  close(): Promise<void> {
    return hangUp(this.client, ANSWER_MS);
  }

  #send(name: Switch, messages: readonly Publication[]): void {
    this.#states.delete(name);
    for (const [topic, payload] of messages) this.client.publish(topic, payload, () => undefined);
  }

  async #until(isDone: () => boolean): Promise<void> {
    for (let waitedMs = 0; waitedMs < ANSWER_MS && !isDone(); waitedMs += POLL_MS) await sleep(POLL_MS);
  }
}
