// What Aedes 2.0.0-beta.1 gets wrong. test/broker/workarounds.test.js shows each fault on the bare library, so it
// tells which of these can go after an upgrade. Stalled subscribers and the order of messages are the gate's job.
import type { Subscription } from 'aedes';
import type { Packet as AnyPacket } from 'mqtt';
import type { Broker, BrokerClient, Packet } from './aedes.js';
import { Allowance } from './allowance.js';
import { LIMITS } from './limits.js';
import { matches } from './topics.js';

const RECEIVE_MAXIMUM_EXCEEDED = 0x93;

/** Client ids and topic filters are keys of plain objects, where `constructor` is always found. Fixed in 1.2.0. */
export function allowAnyName(broker: Broker): void {
  Object.setPrototypeOf(broker.clients, null);
  Object.setPrototypeOf(broker.brokers, null);
  const { handle } = broker;
  broker.handle = (stream, request) => {
    const client = handle(stream, request) as BrokerClient;
    Object.setPrototypeOf(client.subscriptions, null);
    Object.setPrototypeOf(client.duplicates, null);
    return client;
  };
}

/**
 * Unreleased QoS 2 messages are kept, payload and all, without limit and after their session has ended, when a new
 * message with the same number is dropped as a repeat. Fixed in 1.2.0. Only the numbers are needed.
 */
export function boundInboundQos2(broker: Broker): void {
  const unreleased = new Map<string, Set<number | undefined>>();
  const { persistence } = broker;
  persistence.incomingStorePacket = async (client, { messageId }) => {
    const { id } = client;
    const numbers = unreleased.get(id) ?? new Set();
    if (numbers.size >= LIMITS.unreleasedQos2) {
      await new Promise<void>((resolve) => client.disconnect({ reasonCode: RECEIVE_MAXIMUM_EXCEEDED }, resolve));
      throw new Error('it left too many QoS 2 messages unreleased');
    }
    unreleased.set(id, numbers.add(messageId));
  };
  persistence.incomingGetPacket = async ({ id }, packet) => {
    if (!unreleased.get(id)?.has(packet.messageId)) throw new Error('no such packet');
    return packet;
  };
  persistence.incomingDelPacket = async ({ id }, { messageId }) => void unreleased.get(id)?.delete(messageId);

  // Called for a clean start, and when an MQTT 5 session ends.
  const cleanSubscriptions = persistence.cleanSubscriptions.bind(persistence);
  persistence.cleanSubscriptions = (client) => {
    unreleased.delete(client.id);
    return cleanSubscriptions(client);
  };
  broker.on('clientDisconnect', ({ id, clean }) => clean && unreleased.delete(id));
}

function beforeForwarding(broker: Broker, adjust: (client: BrokerClient, packet: Packet) => void): void {
  const { authorizeForward } = broker;
  broker.authorizeForward = (client, packet) => {
    // The packet is this client's own copy, but its `properties` are shared.
    const allowed = authorizeForward(client, packet);
    if (allowed) adjust(client as BrokerClient, allowed);
    return allowed;
  };
}

const subscriptionsTo = ({ subscriptions }: BrokerClient, topic: string): BrokerClient['subscriptions'][string][] =>
  Object.entries(subscriptions).flatMap(([filter, subscription]) => (matches(filter, topic) ? [subscription] : []));

/** With overlapping subscriptions only one identifier is sent, and Home Assistant routes messages by them. */
export function sendEverySubscriptionIdentifier(broker: Broker): void {
  beforeForwarding(broker, (client, packet) => {
    // A retained message, which has no broker id, is replayed for the new subscription alone.
    if (client.version !== 5 || !packet.brokerId) return;
    const identifiers = subscriptionsTo(client, packet.topic).flatMap(({ si }) => si ?? []);
    if (identifiers.length > 0) packet.properties = { ...packet.properties, subscriptionIdentifier: identifiers };
  });
}

/** A wildcard subscriber gets a higher QoS than it asked for, which small devices cannot take. */
export function keepToSubscribedQos(broker: Broker): void {
  beforeForwarding(broker, (client, packet) => {
    if (packet.qos === 0) return;
    // Not `subscriptionsTo`: this runs for every message, and most filters need no matching.
    let granted = 0;
    for (const filter in client.subscriptions) {
      const qos = client.subscriptions[filter]?.qos ?? 0;
      if (qos > granted && matches(filter, packet.topic)) granted = qos;
    }
    // What is queued in a lasting session is removed only by an acknowledgement.
    const least = client.clean || !packet.brokerId ? 0 : 1;
    packet.qos = Math.min(packet.qos, Math.max(granted, least)) as Packet['qos'];
  });
}

const MESSAGE_PROPERTIES: Record<string, (value: unknown) => boolean> = {
  payloadFormatIndicator: (value) => typeof value === 'boolean',
  messageExpiryInterval: (value) => typeof value === 'number',
  contentType: (value) => typeof value === 'string',
  responseTopic: (value) => typeof value === 'string',
  correlationData: (value) => Buffer.isBuffer(value),
  userProperties: (value) =>
    Object.values(value as object)
      .flat()
      .every((item) => typeof item === 'string'),
};

/** Every property is passed on, even a will's delay, and subscribers hang up on one that a message may not have. */
export function forwardOnlyMessageProperties(broker: Broker): void {
  const { authorizePublish } = broker;
  broker.authorizePublish = (client, packet, done) => {
    if (packet.properties) {
      const kept = Object.entries(packet.properties).filter(([name, value]) => MESSAGE_PROPERTIES[name]?.(value));
      packet.properties = Object.fromEntries(kept);
    }
    authorizePublish(client, packet, done);
  };
}

/**
 * For each filter that it grants, Aedes stores the whole packet's filters in a lasting session. That keeps the refused
 * ones too, without limit, and takes time that grows with the square of their number.
 */
export function storeOnlyGrantedSubscriptions(broker: Broker): void {
  const { authorizeSubscribe, persistence } = broker;
  // Aedes stores it before `done` returns.
  let granted: Subscription[] = [];
  broker.authorizeSubscribe = (client, wanted, done) =>
    authorizeSubscribe(client, wanted, (error, subscription) => {
      granted = subscription ? [subscription] : [];
      done(error, subscription);
    });
  const add = persistence.addSubscriptions.bind(persistence);
  persistence.addSubscriptions = (client) => add(client, granted);
}

/** Runs once an MQTT 5 client has been let in, before anything is sent to it. */
function afterMqtt5Login(broker: Broker, adjust: (client: BrokerClient) => void): void {
  const { authenticate } = broker;
  broker.authenticate = (client, username, password, done) =>
    authenticate(client, username, password, (error, success) => {
      if (success && client.version === 5) adjust(client as BrokerClient);
      done(error, success);
    });
}

/** A client that resumes its session and gives no expiry is taken for a clean one, and loses what was queued for it. */
export function resumeSessionsWithoutExpiry(broker: Broker): void {
  const endWithConnection = new WeakSet<object>();
  afterMqtt5Login(broker, (client) => {
    if (!client.clean || client._cleanStart) return;
    client.clean = false;
    endWithConnection.add(client);
  });
  // Before anyone counts it among the sessions of absent clients.
  broker.prependListener('clientDisconnect', (client: BrokerClient) => {
    if (endWithConnection.has(client)) client.clean = true;
  });
}

const NO_RECEIVE_MAXIMUM = 0xffff;
/** Room for an acknowledgement with any of our reasons for refusing a message. */
const ROOM_FOR_A_REASON = 256;
const FIRST_ERROR_CODE = 0x80;

const endsDelivery = (packet: AnyPacket): boolean =>
  packet.cmd === 'puback' ||
  packet.cmd === 'pubcomp' ||
  (packet.cmd === 'pubrec' && (packet.reasonCode ?? 0) >= FIRST_ERROR_CODE);

/** A client's maximum packet size and receive maximum are ignored, and it hangs up when they are exceeded. */
export function keepToClientsLimits(broker: Broker): void {
  afterMqtt5Login(broker, (client) => {
    const { conn, maximumPacketSize = Infinity, receiveMaximum } = client;
    if (maximumPacketSize === Infinity && receiveMaximum === NO_RECEIVE_MAXIMUM) return;
    if (maximumPacketSize < ROOM_FOR_A_REASON) client._requestProblemInformation = false;
    const unqueue = (messageId: number): void => void broker.persistence.outgoingClearMessageId(client, { messageId });
    const allowance = (conn.outlet = new Allowance(conn.outbox, client, unqueue));
    client._parser.on('packet', (packet: AnyPacket) => {
      if (endsDelivery(packet)) allowance.acknowledged(packet.messageId ?? 0);
    });
  });
}

/** Apply these after the broker's own hooks have been set. */
export const WORKAROUNDS = [
  allowAnyName,
  boundInboundQos2,
  sendEverySubscriptionIdentifier,
  keepToSubscribedQos,
  forwardOnlyMessageProperties,
  storeOnlyGrantedSubscriptions,
  resumeSessionsWithoutExpiry,
  keepToClientsLimits,
];
