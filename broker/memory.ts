// Aedes keeps retained messages and lasting sessions in memory without limit, in the process that runs the kettle.
import { Readable } from 'node:stream';
import type { Broker, BrokerClient, Packet } from './aedes.js';
import { WATCHER_PREFIX } from './door.js';
import { LIMITS } from './limits.js';
import { matchesLevels } from './topics.js';

const sizeOf = ({ topic, payload, properties }: Packet): number =>
  topic.length + payload.length + (properties ? JSON.stringify(properties).length : 0);

/**
 * Takes the place of Aedes's store. Over the limit a message is still delivered, but not kept. Aedes's search also costs
 * a SUBSCRIBE most of a second among a few thousand messages, and its `+` misses an empty level.
 */
export function boundRetained(broker: Broker, isOurs: (topic: string) => boolean, warn: (text: string) => void): void {
  const { persistence } = broker;
  const kept = new Map<string, { packet: Packet; levels: string[]; size: number }>();
  let total = 0;
  persistence.storeRetained = async (packet) => {
    const { topic } = packet;
    const size = sizeOf(packet);
    total -= kept.get(topic)?.size ?? 0;
    const full = kept.size - Number(kept.has(topic)) >= LIMITS.retainedMessages || total + size > LIMITS.retainedBytes;
    const refused = packet.payload.length > 0 && full && !isOurs(topic);
    if (refused) warn('The broker holds all the retained messages it can, and keeps no more.');
    // Either way, what the topic held before is out of date.
    if (refused || packet.payload.length === 0) return void kept.delete(topic);
    kept.set(topic, { packet: { ...packet }, levels: topic.split('/'), size });
    total += size;
  };

  function* find(filters: string[]): Generator<Packet> {
    for (const filter of filters) {
      const wanted = filter.split('/');
      for (const each of /[+#]/.test(filter) ? kept.values() : [kept.get(filter)]) {
        if (each && matchesLevels(wanted, each.levels)) yield each.packet;
      }
    }
  }
  persistence.findRetained = find;
  persistence.createRetainedStreamCombi = (filters) => Readable.from(find(filters));
}

/** A full session misses further messages. The one that has been away longest makes way for a new one, watchers first. */
export function boundSessions(broker: Broker): void {
  const { persistence } = broker;
  const queues = new Map<string, { messages: number; bytes: number }>();
  const away = new Map<string, BrokerClient>();

  const enqueue = persistence.outgoingEnqueueCombi.bind(persistence);
  persistence.outgoingEnqueueCombi = (subscriptions, packet) => {
    const withRoom = subscriptions.filter(({ clientId = '' }) => {
      const queue = queues.get(clientId) ?? { messages: 0, bytes: 0 };
      const [messages, bytes] = [queue.messages + 1, queue.bytes + sizeOf(packet)];
      // A connected client has more room. If it fills that by acknowledging nothing, Aedes drops it.
      const fits = broker.clients[clientId]
        ? messages <= 10 * LIMITS.sessionMessages && bytes <= LIMITS.unreadFileBytes
        : messages <= LIMITS.sessionMessages && bytes <= LIMITS.sessionBytes;
      if (fits) queues.set(clientId, { messages, bytes });
      return fits;
    });
    return enqueue(withRoom, packet);
  };

  const clear = persistence.outgoingClearMessageId.bind(persistence);
  persistence.outgoingClearMessageId = async (client, packet) => {
    const cleared = await clear(client, packet);
    const queue = queues.get(client.id);
    if (!cleared || !queue) return cleared;
    // A QoS 2 message is swapped for its release, whose size is not the message's: the count puts that right.
    if (cleared.cmd === 'publish') queue.bytes -= sizeOf(cleared);
    if (--queue.messages <= 0) queues.delete(client.id);
    return cleared;
  };

  broker.on('client', ({ id }) => away.delete(id));
  broker.on('clientDisconnect', (client) => {
    if (client.clean) return;
    away.set(client.id, client as BrokerClient);
    const all = [...away.values()];
    const oldest = all.find(({ id }) => id.startsWith(WATCHER_PREFIX)) ?? all[0];
    if (!oldest || away.size <= LIMITS.sessions) return;
    away.delete(oldest.id);
    broker.clearSessionExpiry(oldest.id);
    void persistence.cleanSubscriptions(oldest);
    oldest.emptyOutgoingQueue(() => undefined);
  });
}
