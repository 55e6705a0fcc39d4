import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { Aedes, type Client } from 'aedes';
import mqttPacket from 'mqtt-packet';
import type { Logger } from 'pino';
import { messageOf } from '../service/api/errors.js';
import type { Config } from '../service/config/schema.js';
import { describeAddress, dialHost, isLoopback, type BrokerAddress } from './address.js';
import type { Broker, BrokerClient } from './aedes.js';
import { DirectLink } from './direct-link.js';
import { Door } from './door.js';
import { LIMITS } from './limits.js';
import { Listeners } from './listener.js';
import { Logins } from './logins.js';
import { announce, mdnsName } from './mdns.js';
import { boundRetained, boundSessions } from './memory.js';
import { Rights } from './rights.js';
import { ensureLocalKey, LOCAL_USER } from './secrets.js';
import { WORKAROUNDS } from './workarounds.js';

const WARNINGS_PER_MINUTE = 10;
const LONGEST_WARNING = 200;

// Aedes writes with it. The cache is 65,536 small buffers.
Object.assign(mqttPacket.writeToStream, { cacheNumbers: false });

export interface EmbeddedBroker {
  /** For a controller in this process. */
  link: DirectLink;
  /** How one in another process gets in. */
  address: BrokerAddress;
  /** The account to name in examples, if a password is needed. */
  exampleUser: string | undefined;
  banner: string[];
  /** Call it when the banner will never be shown. */
  forgetNewPassword(): Promise<void>;
  close(): Promise<void>;
}

/** What clients cause must not fill the SD card with log lines. */
function sparingly(log: Logger): (text: string) => void {
  const said = new Set<string>();
  let since = 0;
  return (text) => {
    if (performance.now() - since > 60_000) {
      said.clear();
      since = performance.now();
    }
    if (said.has(text) || said.size >= WARNINGS_PER_MINUTE) return;
    said.add(text);
    log.warn(text.slice(0, LONGEST_WARNING));
  };
}

/** Undefined for every address. A name is resolved first, since the address decides whether a password is needed. */
async function listenHost({ mqtt: { host }, simulate }: Config): Promise<string | undefined> {
  if (host === undefined) return simulate ? '127.0.0.1' : undefined;
  if (host === 'localhost') return '127.0.0.1';
  if (isIP(host)) return host;
  try {
    return (await lookup(host)).address;
  } catch (error) {
    throw new Error(`${host} is not an address of this machine: check --host.`, { cause: error });
  }
}

async function createBroker(config: Config, logins: Logins | null, log: Logger): Promise<[Broker, Door, DirectLink]> {
  const broker = (await Aedes.createBroker({
    maximumPacketSize: LIMITS.packetBytes,
    receiveMaximum: LIMITS.unreleasedQos2,
    // The gates already limit it, to one packet for each client.
    concurrency: 0,
    maxClientsIdLength: 0xffff,
  })) as Broker;
  const warn = sparingly(log);
  const door = new Door(broker, config, logins);
  const rights = new Rights(broker, config, door, warn);
  boundRetained(broker, (topic) => rights.isOurs(topic), warn);
  boundSessions(broker);
  for (const apply of WORKAROUNDS) apply(broker);

  // Only the message is logged: Aedes attaches packets to its errors, and one of those may hold a password.
  const dropped = (client: Client, error: Error): void => {
    if ('logged' in error || error.message === 'connection closed') return;
    warn(`Turned away the client at ${(client as BrokerClient).conn.peer.address}: ${error.message}.`);
  };
  broker.on('clientError', dropped).on('connectionError', dropped);
  broker.addListener('error', (error) => warn(`The broker failed: ${messageOf(error)}`));
  // Clients can use up the other allowance of warnings.
  const link = (door.link = new DirectLink(broker, rights, config, log, sparingly(log)));
  return [broker, door, link];
}

export async function startBroker(config: Config, log: Logger): Promise<EmbeddedBroker> {
  const { tls, mdns, anonymous } = config.mqtt;
  const host = await listenHost(config);
  const beyondLoopback = host === undefined || !isLoopback(host);
  const needsPassword = beyondLoopback || !config.simulate;
  const logins = needsPassword ? new Logins(config.data, log, () => door.showOutFormerUsers()) : null;
  const [broker, door, link] = await createBroker(config, logins, log);
  const listeners = new Listeners(needsPassword, (gate, loggedIn) => {
    broker.handle(gate).once('connected', () => {
      loggedIn();
      gate.open();
    });
  });
  let stopAnnouncing: (() => Promise<void>) | undefined;
  const close = async (): Promise<void> => {
    logins?.close();
    await Promise.all([stopAnnouncing?.(), new Promise<void>((resolve) => broker.close(resolve))]);
    await listeners.close();
  };

  try {
    const plainHost = tls?.only ? '127.0.0.1' : host;
    const tlsPort = tls && (await listeners.listenWithTls(host, tls));
    const port = await listeners.listen(plainHost, config.mqtt.port);
    const where = (protocol: 'mqtt' | 'mqtts', at: string | undefined, number: number): string =>
      `Listening on ${describeAddress({ protocol, host: at ?? '0.0.0.0', port: number })} (MQTT 3.1.1 and 5, and WebSocket)`;
    const banner = [`${where('mqtt', plainHost, port)}${needsPassword ? '' : ', with no password'}.`];
    if (tlsPort !== undefined) banner.push(`${where('mqtts', host, tlsPort)}.`);

    if (beyondLoopback && mdns) {
      const service = tls?.only && tlsPort ? { type: 'secure-mqtt', port: tlsPort } : { type: 'mqtt', port };
      const name = mdnsName(config.id);
      stopAnnouncing = announce({ name, topic: `kettled/${config.id}`, host, service }, log);
      banner.push(`Other machines find it as ${name}.local.`);
    }
    if (logins) {
      if (anonymous === 'watch') banner.push('Anyone may watch without a password.');
      try {
        door.localKey = await ensureLocalKey(config.data);
      } catch (error) {
        log.warn(`The kettled command will need --user and a password: its key was not saved (${messageOf(error)}).`);
      }
      banner.push(...(await logins.start()));
    }
    const forgetNewPassword = async (): Promise<void> => logins?.forgetFirstAccount();
    const login = { username: LOCAL_USER, password: door.controllerKey };
    return {
      link,
      address: { protocol: 'mqtt', host: dialHost(plainHost), port, ...login },
      exampleUser: logins?.someBrewer,
      banner,
      forgetNewPassword,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
