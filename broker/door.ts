import { createHash, timingSafeEqual } from 'node:crypto';
import type { AuthenticateError, Client } from 'aedes';
import type { Config } from '../service/config/schema.js';
import type { Account, Role } from './accounts.js';
import type { Broker, BrokerClient } from './aedes.js';
import { LIMITS } from './limits.js';
import type { Logins } from './logins.js';
import { LOCAL_USER, newKey } from './secrets.js';
import { controllerClientId } from './topics.js';

const CONNACK = { badClientId: 2, unavailable: 3, badLogin: 4, notAuthorized: 5 } as const;

export const WATCHER_PREFIX = 'watcher/';

interface Visitor {
  role: Role | 'controller';
  account?: Account;
  /** The controller and the local CLI, for which there is always room. */
  keyed?: true;
}

const refusal = (returnCode: number, reason: string): AuthenticateError =>
  Object.assign(new Error(reason), { returnCode });

function isKey(password: Buffer | undefined, key: string | undefined): boolean {
  const digest = (value: Buffer | string): Buffer => createHash('sha256').update(value).digest();
  return password !== undefined && key !== undefined && timingSafeEqual(digest(password), digest(key));
}

/** Decides who gets into the embedded broker, and as what. */
export class Door {
  /** For a controller in a process that this one starts. */
  readonly controllerKey = newKey();
  localKey: string | undefined;
  /** The controller's link, when that is in this process. */
  link: { readonly isBehind: boolean } | undefined;
  readonly #roles = new WeakMap<Client, Visitor['role']>();
  readonly #inside = new Map<BrokerClient, Visitor>();
  #controller: BrokerClient | undefined;

  constructor(
    broker: Broker,
    private readonly config: Config,
    /** Null where no password is needed. */
    private readonly logins: Logins | null,
  ) {
    broker.authenticate = (client, username, password, done) => {
      this.#identify(client as BrokerClient, username, password as Buffer | undefined)
        .then((visitor) => this.#admit(client as BrokerClient, visitor))
        .then(
          () => done(null, true),
          (error: AuthenticateError) => done(error, false),
        )
        .catch((error: Error) => client.conn.destroy(error));
    };
  }

  /** Still known after the client has gone, for its will. */
  roleOf(client: Client | null): Visitor['role'] {
    return (client && this.#roles.get(client)) ?? 'watch';
  }

  /** Disconnects those whose account was removed or changed. They lose their will too. */
  showOutFormerUsers(): void {
    for (const [client, { account }] of this.#inside) {
      if (!account || this.logins?.isCurrent(account)) continue;
      this.#roles.delete(client);
      client.close();
    }
  }

  async #identify(client: BrokerClient, username?: string, password?: Buffer): Promise<Visitor> {
    const { address, local } = client.conn.peer;
    if (username === LOCAL_USER && local) {
      if (isKey(password, this.controllerKey)) return { role: 'controller', keyed: true };
      if (isKey(password, this.localKey)) return { role: 'control', keyed: true };
    }
    if (!this.logins) return { role: 'control' };
    if (!username) {
      if (this.config.mqtt.anonymous === 'watch') return { role: 'watch' };
      throw refusal(CONNACK.notAuthorized, 'it gave no user name and password');
    }
    const account = await this.logins.check(address, username, password ?? Buffer.alloc(0));
    if (account === 'wrong') throw refusal(CONNACK.badLogin, 'wrong user name or password');
    if (account === 'later') throw refusal(CONNACK.unavailable, 'too many wrong passwords; wait a minute');
    return { role: account.role, account };
  }

  #admit(client: BrokerClient, visitor: Visitor): void {
    const gate = client.conn;
    if (gate.destroyed) throw refusal(CONNACK.unavailable, 'it left');
    if (visitor.role !== 'controller' && client.id === controllerClientId(this.config)) {
      throw refusal(CONNACK.badClientId, "it used the controller's client id");
    }
    if (!visitor.keyed && this.#isFull(visitor)) throw refusal(CONNACK.unavailable, 'there are too many connections');

    // Watchers have client ids of their own, so that they cannot push out a probe, a relay or Home Assistant.
    if (visitor.role === 'watch') client.id = WATCHER_PREFIX + client.id;
    else gate.packetLimit = LIMITS.packetBytes;
    if (visitor.role === 'controller') this.#controller = client;
    // A flood is let in no faster than the controller deals with it, so that no `stop` queues behind it.
    else gate.mustWait = () => (this.#controller?.conn ?? this.link)?.isBehind ?? false;
    gate.speaksMqtt5 = client.version === 5;
    this.#roles.set(client, visitor.role);
    this.#inside.set(client, visitor);
    gate.once('close', () => this.#inside.delete(client));
  }

  #isFull({ role }: Visitor): boolean {
    const others = [...this.#inside.values()].filter(({ keyed }) => !keyed);
    const watchers = others.filter((other) => other.role === 'watch');
    return others.length >= LIMITS.clients || (role === 'watch' && watchers.length >= LIMITS.watchers);
  }
}
