import type { Logger } from 'pino';
import type { Config } from '../service/config/schema.js';
import type { Broker, Packet } from './aedes.js';
import { Audience } from './audience.js';
import { BEHIND_BYTES, LIMITS, MIB } from './limits.js';
import { FLUSH_MS, type Link, type Message, type PublishOptions } from './link.js';
import type { Rights } from './rights.js';
import { isPublishable, rootOf } from './topics.js';

/** As with a client's keep-alive of 15 s, which a broker lets pass by half again. */
const BEAT_MS = 15_000;
const STALE_MS = 1.5 * BEAT_MS;
/** Long enough for the broker to work off, unheard, what waited in the sockets. */
const AWAY_MS = 250;

const sizeOf = ({ topic, payload }: Packet): number => topic.length + payload.length;

/** The controller's link to the embedded broker: calls in place of a socket, which spares it an MQTT client. */
export class DirectLink implements Link {
  connected = false;
  started = false;
  /** Whether messages are piling up. It changes once a turn, so that every client that waits for it gets to go. */
  isBehind = false;
  readonly #audience: Audience;
  readonly #queue: { packet: Packet; at: number }[] = [];
  #queuedBytes = 0;
  /** Queued, or on their way to subscribers. */
  #unsent = 0;
  #onAllSent: (() => void) | undefined;
  #awakeAt = 0;
  #closed = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly broker: Broker,
    private readonly rights: Rights,
    private readonly config: Pick<Config, 'id'>,
    private readonly log: Logger,
    private readonly warn: (text: string) => void,
  ) {
    this.#audience = new Audience(log);
  }

  connect(): void {
    if (!this.started) setImmediate(() => this.#join());
    this.started = true;
  }

  publish(topic: string, payload: string | Buffer, { retain, qos, correlationData }: PublishOptions = {}): void {
    if (!this.connected) return;
    if (!isPublishable(topic)) return this.warn('A message was not sent: MQTT does not allow its topic.');
    const bytes = typeof payload === 'string' ? Buffer.from(payload) : payload;
    const packet: Packet = {
      cmd: 'publish',
      topic,
      payload: bytes,
      qos: qos ?? 0,
      retain: retain ?? false,
      dup: false,
    };
    if (sizeOf(packet) > LIMITS.packetBytes)
      return this.warn(`A message on ${topic} was not sent: it is over ${LIMITS.packetBytes / MIB} MiB.`);
    if (correlationData) packet.properties = { correlationData };
    this.#unsent++;
    this.#queuedBytes += sizeOf(packet);
    if (this.#queue.push({ packet, at: performance.now() }) === 1) setImmediate(this.#sendNext);
  }

  subscribe(filter: string, listener: (message: Message) => void): void {
    const isNew = !this.#audience.byFilter.has(filter);
    this.#audience.add(filter, listener);
    const take = (packet: Packet, done: () => void): void => {
      this.#deliver(filter, packet, false);
      done();
    };
    if (isNew) this.broker.subscribe(filter, take, () => undefined);
    if (this.connected) setImmediate(() => this.#replay(filter));
  }

  onConnect(listener: () => void): void {
    this.#audience.ofConnect.push(listener);
  }

  onDisconnect(listener: () => void): void {
    this.#audience.ofDisconnect.push(listener);
  }

  /** Sends what was published, then `offline`. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#leave();
    if (this.#unsent === 0) return;
    await new Promise<void>((resolve) => {
      this.#onAllSent = resolve;
      this.#timer = setTimeout(resolve, FLUSH_MS);
    });
    clearTimeout(this.#timer);
  }

  #join(): void {
    if (this.#closed) return;
    this.connected = true;
    this.#awakeAt = performance.now();
    this.#timer = setInterval(() => this.#checkAwake(), BEAT_MS).unref();
    for (const filter of [...this.#audience.byFilter.keys()]) this.#replay(filter);
    this.#audience.tell(this.#audience.ofConnect, undefined);
  }

  #leave(): void {
    this.publish(`${rootOf(this.config)}availability`, 'offline', { retain: true, qos: 1 });
    this.connected = false;
    clearTimeout(this.#timer);
  }

  /** After a freeze, the commands and readings that wait in the broker's sockets are old, and must not be heard. */
  #checkAwake(): void {
    const [before, now] = [this.#awakeAt, performance.now()];
    this.#awakeAt = now;
    if (!this.connected || now - before <= STALE_MS) return;
    this.log.warn('kettled was held up, and ignores the messages that came meanwhile.');
    this.#leave();
    this.#timer = setTimeout(() => this.#join(), AWAY_MS);
    this.#audience.tell(this.#audience.ofDisconnect, undefined);
  }

  /** One message a turn, outside the control loop's. Given several at once, Aedes would mix up their order. */
  readonly #sendNext = (): void => {
    this.#checkAwake();
    const { packet, at } = this.#queue.shift() as { packet: Packet; at: number };
    this.#queuedBytes -= sizeOf(packet);
    this.isBehind = this.#queuedBytes > BEHIND_BYTES;
    if (this.#queue.length > 0) setImmediate(this.#sendNext);
    // An order to a relay must not outlive a freeze either.
    if (this.#awakeAt - at > STALE_MS) return this.#sent();
    this.rights.noteOurs(packet.topic);
    try {
      this.broker.publish(packet, this.#sent);
    } catch (error) {
      this.#sent(error as Error);
    }
  };

  readonly #sent = (error?: Error | null): void => {
    if (error) this.warn(`The broker did not take a message: ${error.message}`);
    if (--this.#unsent === 0) this.#onAllSent?.();
  };

  #replay(filter: string): void {
    for (const packet of [...this.broker.persistence.findRetained([filter])]) {
      if ((packet.messageExpiry ?? Infinity) > Date.now()) this.#deliver(filter, packet, true);
    }
  }

  #deliver(filter: string, packet: Packet, retained: boolean): void {
    this.#checkAwake();
    if (!this.connected || !this.rights.isForAll(packet)) return;
    const { topic, payload, properties } = packet;
    this.#audience.tell(this.#audience.byFilter.get(filter) ?? [], {
      topic,
      payload: typeof payload === 'string' ? Buffer.from(payload) : payload,
      retained,
      responseTopic: properties?.responseTopic,
      correlationData: properties?.correlationData,
    });
  }
}
