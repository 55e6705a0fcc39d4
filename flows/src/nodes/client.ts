import { randomBytes } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import { connect } from 'mqtt';
import type { IClientOptions, MqttClient } from 'mqtt';
import type { BrewEvent } from '../../../service/api/types.js';
import { DOCUMENTS } from '../shared.js';
import type { DocumentName } from '../shared.js';
import { Requests, failure } from './requests.js';
import type { Outcome } from './requests.js';

// A kettled that loses power takes its own broker with it, so no will arrives: only the keepalive can tell.
const KEEPALIVE_SECONDS = 10;
const RETRY_MS = 2000;
const CONNECT_TIMEOUT_MS = 10_000;
const AVAILABILITY_WAIT_MS = 3000;
const BAD_ACCOUNT_CODES: unknown[] = [4, 5];

export type Presence = { is: 'connecting' | 'online' } | { is: 'offline'; why: string };

interface Events {
  presence: [];
  document: [name: DocumentName];
  event: [event: BrewEvent];
}

function parseJson(payload: Buffer): object | null | undefined {
  try {
    const value: unknown = JSON.parse(payload.toString());
    return typeof value === 'object' ? value : undefined;
  } catch {
    return undefined;
  }
}

/** One MQTT connection to one kettled, shared by the nodes. It retries for ever. */
export class Client extends EventEmitter<Events> {
  presence: Presence = { is: 'connecting' };
  private readonly documents = new Map<DocumentName, object | null | undefined>();
  private readonly requests = new Requests();
  private readonly mqtt: MqttClient;
  private readonly prefix: string;
  private availabilityWait?: NodeJS.Timeout;
  private problem?: string;

  constructor(url: string, id: string, options: IClientOptions) {
    super();
    this.setMaxListeners(0);
    this.prefix = `kettled/${id}/`;
    this.mqtt = connect(url, {
      ...options,
      clientId: `node-red-${randomBytes(6).toString('hex')}`,
      keepalive: KEEPALIVE_SECONDS,
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectPeriod: RETRY_MS,
      reconnectOnConnackError: true,
      resubscribe: false,
      queueQoSZero: false,
    });
    this.mqtt.on('connect', () => this.subscribe(id));
    this.mqtt.on('message', (topic, payload, { retain }) => {
      this.receive(topic.slice(this.prefix.length), payload, retain);
    });
    this.mqtt.on('error', (error) => {
      const code = 'code' in error ? error.code : undefined;
      this.problem = BAD_ACCOUNT_CODES.includes(code)
        ? 'user or password refused'
        : `no broker: ${typeof code === 'string' ? code : error.message}`;
    });
    this.mqtt.on('close', () => {
      this.documents.clear();
      this.setPresence({ is: 'offline', why: this.problem ?? 'no broker: connection lost' });
    });
  }

  /** What an offline kettled left on the broker is no longer true, so it is withheld. */
  document(name: DocumentName): object | null | undefined {
    return this.presence.is === 'online' ? this.documents.get(name) : undefined;
  }

  /** Sent at once and at most once: a command that waited in a queue could start heat long after it was meant. */
  async send(command: string, payload: unknown, timeoutSeconds: number): Promise<Outcome> {
    if (this.presence.is !== 'online') {
      const why = this.presence.is === 'offline' ? this.presence.why : 'still connecting';
      const error = `${command} was not sent (${why}). Send it again when kettled is online.`;
      return failure('offline', error, `Not sent (${why}). Try again when kettled is online.`);
    }
    return this.requests.make(command, payload, timeoutSeconds, (bytes) => {
      this.mqtt.publish(`${this.prefix}cmd/${command}`, bytes, { qos: 0, retain: false });
    });
  }

  async close(): Promise<void> {
    // A redeploy is no outage, so nobody is told that kettled went offline.
    this.removeAllListeners();
    this.setPresence({ is: 'offline', why: 'the connection was closed' });
    await this.mqtt.endAsync(true);
  }

  private subscribe(id: string): void {
    this.problem = undefined;
    if (this.mqtt.stream instanceof Socket) this.mqtt.stream.setNoDelay(true);
    const topics = [...DOCUMENTS, 'event', 'reply/#', 'availability'].map((topic) => this.prefix + topic);
    this.mqtt.subscribe(topics, { qos: 0 }, (error) => {
      if (error && this.mqtt.connected) this.setPresence({ is: 'offline', why: `not allowed to read ${this.prefix}` });
    });
    this.availabilityWait = setTimeout(
      () => this.setPresence({ is: 'offline', why: `no kettled with the id ${id}` }),
      AVAILABILITY_WAIT_MS,
    );
  }

  private receive(topic: string, payload: Buffer, retained: boolean): void {
    if (topic === 'availability') {
      this.setPresence(payload.toString() === 'online' ? { is: 'online' } : { is: 'offline', why: 'kettled offline' });
      return;
    }
    const value = parseJson(payload);
    const name = DOCUMENTS.find((document) => document === topic);
    if (name) {
      this.documents.set(name, value);
      this.emit('document', name);
    } else if (value && !retained) {
      if (topic === 'event') this.emit('event', value as BrewEvent);
      else this.requests.answer(topic.slice('reply/'.length), value);
    }
  }

  private setPresence(presence: Presence): void {
    clearTimeout(this.availabilityWait);
    if (presence.is === 'offline') this.requests.abandon(presence.why);
    if (JSON.stringify(presence) === JSON.stringify(this.presence)) return;
    this.presence = presence;
    this.emit('presence');
  }
}
