import type { Client } from 'aedes';
import type { ErrorCode, Reply } from '../service/api/types.js';
import type { Config } from '../service/config/schema.js';
import type { Broker, BrokerClient, Packet } from './aedes.js';
import type { Door } from './door.js';
import { KIB, LIMITS, MIB } from './limits.js';
import { commandOf, erasesCommand, isConfiguredTopic, isPublishable, mayReplyTo, rootOf } from './topics.js';

/** Stands in place of the sender's id on a message for watchers alone. */
const FOR_WATCHERS = '\0watchers';
/** No topic that starts with $ is ever forwarded. */
const NOWHERE = '$nowhere';
const LONGEST_COMMAND_READ = 16 * KIB;

/** A string or a number only: the broker does not echo a structure of unknown depth. */
function transactionOf(payload: Packet['payload']): unknown {
  try {
    if (payload.length > LONGEST_COMMAND_READ) return undefined;
    const { transaction } = JSON.parse(payload.toString()) as { transaction?: unknown };
    return typeof transaction === 'object' ? undefined : transaction;
  } catch {
    return undefined;
  }
}

/** Each level of a filter costs the broker hundreds of bytes for as long as the session lasts. */
const isTooLongForWatchers = (filter: string): boolean =>
  Buffer.byteLength(filter) > LIMITS.watcherFilterBytes || filter.split('/').length > LIMITS.watcherFilterLevels;

/** Who may publish, subscribe to and receive what, on the embedded broker. */
export class Rights {
  readonly #discoveryTopics: Set<string>;
  readonly #subscriptionCounts = new WeakMap<Client, number>();

  constructor(
    private readonly broker: Broker,
    private readonly config: Config,
    private readonly door: Door,
    private readonly warn: (text: string) => void,
  ) {
    this.#discoveryTopics = new Set([`${config.homeassistant.prefix}/device/${config.id}/config`]);
    broker.authorizePublish = (client, packet, done) => done(this.#publish(client as BrokerClient | null, packet));
    broker.authorizeSubscribe = (client, subscription, done) =>
      done(null, this.#maySubscribe(client as BrokerClient, subscription.topic) ? subscription : null);
    broker.authorizeForward = (client, packet) => (this.#mayReceive(client, packet) ? packet : null);
    const recount = (_filters: unknown, client: Client): boolean => this.#subscriptionCounts.delete(client);
    broker.on('subscribe', recount).on('unsubscribe', recount);
  }

  /** Whether a topic is the controller's to publish. */
  isOurs(topic: string): boolean {
    return topic.startsWith(rootOf(this.config)) || this.#discoveryTopics.has(topic);
  }

  /** The controller publishes on this topic. */
  noteOurs(topic: string): void {
    const isDiscovery = topic.endsWith('/config') && topic.startsWith(`${this.config.homeassistant.prefix}/`);
    if (isDiscovery) this.#discoveryTopics.add(topic);
  }

  /** Whether any subscriber may receive it. */
  isForAll({ topic, clientId }: Packet): boolean {
    return !topic.startsWith('$') && clientId !== FOR_WATCHERS;
  }

  /** Wills pass through here too, when they are due. */
  #publish(client: BrokerClient | null, packet: Packet): Error | null {
    const role = this.door.roleOf(client);
    const { topic } = packet;
    const cut = packet.cmd === 'publish' && client?.conn.cut === true;
    if (role === 'controller' && !cut) {
      this.noteOurs(topic);
      return null;
    }
    if (!isPublishable(topic)) return this.#refuse(client, packet, 'That topic is not allowed.');

    const command = commandOf(topic, this.config);
    if (role === 'watch') {
      const reason = 'This login may only watch: use an account that may control the kettle.';
      if (command !== null) this.#answer(command, packet, 'forbidden', reason);
      return this.#refuse(client, packet, reason);
    }
    if (cut) {
      const reason = `A message may be ${LIMITS.packetBytes / MIB} MiB at most: send a smaller file.`;
      if (command !== null) this.#answer(command, packet, 'too-large', reason);
      return this.#refuse(client, packet, reason);
    }
    if (command !== null) {
      if (erasesCommand(command, packet.retain, packet.payload.length)) packet.topic = NOWHERE;
      packet.retain = false;
      return null;
    }
    // Home Assistant blanks the discovery topic when a user deletes the device.
    const allowed = this.#discoveryTopics.has(topic)
      ? packet.payload.length === 0
      : !this.isOurs(topic) || isConfiguredTopic(topic, this.config);
    return allowed ? null : this.#refuse(client, packet, 'Only kettled publishes on that topic.');
  }

  #refuse(client: BrokerClient | null, packet: Packet, reason: string): Error | null {
    this.warn(`Refused a message from ${client?.conn.peer.address ?? 'a client that has gone'}. ${reason}`);
    if (client?.version === 5) return Object.assign(new Error(reason), { logged: true });
    // MQTT 3.1.1 has no way to say no, and Aedes would hang up before the client could read an answer.
    Object.assign(packet, { topic: NOWHERE, payload: Buffer.alloc(0), retain: false });
    return null;
  }

  /** Answers a command that the controller will not see. */
  #answer(command: string, { payload, properties }: Packet, code: ErrorCode, error: string): void {
    const reply: Reply = { status: 'error', code, error, transaction: transactionOf(payload) };
    const topics = [`${rootOf(this.config)}reply/${command}`].filter(isPublishable);
    const { responseTopic, correlationData } = properties ?? {};
    if (responseTopic !== undefined && mayReplyTo(responseTopic, this.config)) topics.push(responseTopic);
    for (const topic of topics) {
      const packet: Packet = {
        cmd: 'publish',
        topic,
        payload: JSON.stringify(reply),
        qos: 0,
        retain: false,
        dup: false,
      };
      if (correlationData) packet.properties = { correlationData };
      // Or a watcher could make another client believe that its own command had been refused.
      if (code === 'forbidden') packet.clientId = FOR_WATCHERS;
      this.broker.publish(packet, () => undefined);
    }
  }

  #maySubscribe(client: BrokerClient, filter: string): boolean {
    if (filter in client.subscriptions) return true;
    const watches = this.door.roleOf(client) === 'watch';
    if (watches && isTooLongForWatchers(filter)) return false;
    const limit = watches ? LIMITS.watcherSubscriptions : LIMITS.subscriptions;
    // Counted once for each SUBSCRIBE packet, which may hold many filters.
    const count = this.#subscriptionCounts.get(client) ?? Object.keys(client.subscriptions).length;
    this.#subscriptionCounts.set(client, count + 1);
    return count < limit;
  }

  #mayReceive(client: Client, packet: Packet): boolean {
    return this.isForAll(packet) || (!packet.topic.startsWith('$') && this.door.roleOf(client) === 'watch');
  }
}
