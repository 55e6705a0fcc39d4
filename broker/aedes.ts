// The parts of Aedes 2.0.0-beta.1 that its own types leave out.
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import type { Aedes, AedesPublishPacket, Client, PublishPacket, Subscription } from 'aedes';
import type { Gate } from './gate.js';

export type Packet = PublishPacket &
  Partial<Pick<AedesPublishPacket, 'brokerId'>> & { clientId?: string; messageExpiry?: number };

export interface BrokerClient extends Client {
  conn: Gate;
  subscriptions: Record<string, { qos: 0 | 1 | 2; si?: number }>;
  duplicates: Record<string, number>;
  _cleanStart: boolean;
  _requestProblemInformation: boolean;
  /** Emits each `packet` that the client sends. */
  _parser: EventEmitter;
}

type Owner = { id: string };

export interface Persistence {
  storeRetained(packet: Packet): Promise<void>;
  /** Our own: see memory.ts. */
  findRetained(filters: string[]): Iterable<Packet>;
  createRetainedStreamCombi(filters: string[]): Readable;
  addSubscriptions(client: Owner, subscriptions: Subscription[]): Promise<void>;
  cleanSubscriptions(client: Owner): Promise<void>;
  outgoingEnqueueCombi(subscriptions: Subscription[], packet: Packet): Promise<void>;
  outgoingClearMessageId(client: Owner, packet: Pick<Packet, 'messageId'>): Promise<Packet | undefined>;
  incomingStorePacket(client: Client, packet: Packet): Promise<void>;
  incomingGetPacket(client: Owner, packet: Packet): Promise<Packet>;
  incomingDelPacket(client: Owner, packet: Packet): Promise<void>;
}

export type Broker = Aedes & {
  clients: Record<string, BrokerClient>;
  persistence: Persistence;
  clearSessionExpiry(clientId: string): void;
};
