import { setTimeout as sleep } from 'node:timers/promises';
import type { IPublishPacket, MqttClient } from 'mqtt';
import type { Logger } from 'pino';
import { messageOf } from '../service/api/errors.js';
import type { Config } from '../service/config/schema.js';
import { describeAddress, type BrokerAddress } from './address.js';
import { Audience } from './audience.js';
import { describeFailure, dial, hangUp, KEEPALIVE_SECONDS } from './dial.js';
import { FLUSH_MS, type Link, type Message, type PublishOptions } from './link.js';
import { commandOf, controllerClientId, erasesCommand, isPublishable, matches, rootOf } from './topics.js';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 2000;
const STALE_MS = 2 * KEEPALIVE_SECONDS * 1000;
const MESSAGES_PER_TURN = 32;
const SESSION_TAKEN_OVER = 0x8e;
const SEND_NO_RETAINED = 2;

/** The controller's link to a broker in another process. */
export class Connection implements Link {
  #client: MqttClient | null = null;
  #subscribed = false;
  #started = false;
  #lastProblem = '';
  readonly #closing = new AbortController();
  readonly #audience: Audience;

  constructor(
    private readonly address: BrokerAddress,
    private readonly config: Pick<Config, 'id'>,
    private readonly log: Logger,
  ) {
    this.#audience = new Audience(log);
  }

  get connected(): boolean {
    return this.#client?.connected ?? false;
  }

  connect(): void {
    if (!this.#started) void this.#stayConnected();
    this.#started = true;
  }

  publish(topic: string, payload: string | Buffer, { retain, qos, correlationData }: PublishOptions = {}): void {
    if (!this.#client?.connected) return;
    if (!isPublishable(topic)) return this.#problem('A message was not sent: MQTT does not allow its topic.');
    const properties = correlationData && { correlationData };
    this.#client.publish(topic, payload, { retain: retain ?? false, qos: qos ?? 0, properties }, (error) => {
      if (error && this.connected) this.#problem(`The broker did not take a message on ${topic}: ${error.message}`);
    });
  }

  subscribe(filter: string, listener: (message: Message) => void): void {
    this.#audience.add(filter, listener);
    if (this.#client) void this.#subscribe(this.#client, filter);
  }

  onConnect(listener: () => void): void {
    this.#audience.ofConnect.push(listener);
  }

  onDisconnect(listener: () => void): void {
    this.#audience.ofDisconnect.push(listener);
  }

  async close(): Promise<void> {
    const client = this.#client;
    // A goodbye cancels the will.
    this.publish(`${rootOf(this.config)}availability`, 'offline', { retain: true, qos: 1 });
    this.#client = null;
    this.#closing.abort();
    if (client) await hangUp(client, FLUSH_MS);
  }

  async #stayConnected(): Promise<void> {
    const { signal } = this.#closing;
    const where = describeAddress(this.address);
    const will = { topic: `${rootOf(this.config)}availability`, payload: 'offline', retain: true, qos: 1 } as const;
    let waitMs = FIRST_RETRY_MS;
    while (!signal.aborted) {
      const began = performance.now();
      try {
        const client = await dial(this.address, { clientId: controllerClientId(this.config), will }, signal);
        await this.#serve(client);
        this.#problem(`Lost the broker at ${where}. The kettle carries on; trying again.`);
        if (performance.now() - began > LONGEST_RETRY_MS) waitMs = FIRST_RETRY_MS;
      } catch (error) {
        this.#problem(`Cannot join the broker at ${where}: ${describeFailure(error)}. Trying again.`);
      }
      await sleep(waitMs, undefined, { signal }).catch(() => undefined);
      waitMs = Math.min(2 * waitMs, LONGEST_RETRY_MS);
    }
  }

  /** Resolves when the connection has ended. */
  async #serve(client: MqttClient): Promise<void> {
    const ended = new Promise<void>((resolve) => client.once('close', () => resolve()));
    this.#client = client;
    this.#receiveFrom(client);
    void this.#announce(client);
    await ended;
    client.end(true);
    const wasAnnounced = this.#subscribed;
    this.#client = null;
    this.#subscribed = false;
    if (wasAnnounced && !this.#closing.signal.aborted) this.#audience.tell(this.#audience.ofDisconnect, undefined);
  }

  async #announce(client: MqttClient): Promise<void> {
    const version = client.options.protocolVersion === 5 ? '5' : '3.1.1';
    const level = this.#lastProblem || version !== '5' ? 'info' : 'debug';
    this.log[level](`Joined the broker at ${describeAddress(this.address)} with MQTT ${version}.`);
    this.#lastProblem = '';
    await Promise.all([...this.#audience.byFilter.keys()].map((filter) => this.#subscribe(client, filter)));
    // One more round trip, after which whatever the broker replays has arrived.
    await client.unsubscribeAsync(`${rootOf(this.config)}cmd`).catch(() => undefined);
    if (this.#client !== client || !client.connected) return;
    this.#subscribed = true;
    this.#audience.tell(this.#audience.ofConnect, undefined);
  }

  async #subscribe(client: MqttClient, filter: string): Promise<void> {
    // Commands are never replayed, and keep their retain flag so that the erasing of one can be told from a command.
    const forCommands = commandOf(filter, this.config) !== null && { rh: SEND_NO_RETAINED, rap: true };
    try {
      await client.subscribeAsync(filter, { qos: 1, ...forCommands });
    } catch (error) {
      if (client.connected) this.#problem(`The broker refused ${filter}: ${messageOf(error)}. Check its access list.`);
    }
  }

  #receiveFrom(client: MqttClient): void {
    let heardAt = performance.now();
    let count = 0;
    client.on('packetreceive', () => {
      // After a freeze, what waits in the socket is old, and the broker has already told everyone that we are offline.
      if (performance.now() - heardAt > STALE_MS) client.stream.destroy();
      else heardAt = performance.now();
    });
    client.on('message', (_topic, _payload, packet) => {
      if (this.#client === client && performance.now() - heardAt <= STALE_MS) this.#deliver(client, packet);
    });
    // Left alone, the client works through megabytes of a flood before a timer gets its turn.
    client.handleMessage = (_packet, next) => (++count % MESSAGES_PER_TURN === 0 ? setImmediate(next) : next());
    client.on('error', (error) => this.log.debug(`MQTT: ${error.message}`));
    client.on('disconnect', ({ reasonCode }) => {
      if (reasonCode !== SESSION_TAKEN_OVER) return;
      this.#problem(`Another kettled with the id ${this.config.id} uses this broker: give each its own --id.`);
    });
  }

  #deliver(client: MqttClient, { topic, payload, retain, properties }: IPublishPacket): void {
    const command = commandOf(topic, this.config);
    if (command !== null && erasesCommand(command, retain, payload.length)) return;
    const liveCommand = command !== null && client.options.protocolVersion === 5 && this.#subscribed;
    const message: Message = {
      topic,
      payload: payload as Buffer,
      retained: retain && !liveCommand,
      responseTopic: typeof properties?.responseTopic === 'string' ? properties.responseTopic : undefined,
      correlationData: Buffer.isBuffer(properties?.correlationData) ? properties.correlationData : undefined,
    };
    for (const [filter, listeners] of this.#audience.byFilter)
      if (matches(filter, topic)) this.#audience.tell(listeners, message);
  }

  /** A problem that lasts is logged once. */
  #problem(text: string): void {
    if (text !== this.#lastProblem && !this.#closing.signal.aborted) this.log.warn(text);
    this.#lastProblem = text;
  }
}
