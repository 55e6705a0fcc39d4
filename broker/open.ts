import type { Logger } from 'pino';
import type { Config } from '../service/config/schema.js';
import { describeAddress, joinedAddress, type BrokerAddress } from './address.js';
import type { Link } from './link.js';

export { mayReplyTo } from './topics.js';

export interface Mqtt {
  link: Link;
  /** Dials the broker, and keeps doing so. Until then nothing is published or received. */
  connect(): void;
  /** Lines to print at start-up, and never to log: on the first run they hold the password. */
  banner: string[];
  /** What mosquitto_pub needs to reach the broker, with a placeholder for any password. */
  clientFlags: string;
  /** Sends what was published, then `offline`. */
  close(): Promise<void>;
}

const shellWord = (text: string): string => (/^[\w@.:/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function flagsFor({ host, port, protocol }: BrokerAddress, user?: string, ca?: string): string {
  const flags = [];
  if (host !== '127.0.0.1' && host !== 'localhost') flags.push('-h', host);
  if (port !== 1883) flags.push('-p', String(port));
  if (protocol === 'mqtts') flags.push(...(ca === undefined ? ['--tls-use-os-certs'] : ['--cafile', ca]));
  if (user !== undefined) flags.push('-u', user, '-P', 'PASSWORD');
  return flags.map(shellWord).join(' ');
}

/** Joins the broker at `mqtt.url`, or starts the embedded one. The controller sees the same `Link` to either. */
export async function openMqtt(config: Config, log: Logger): Promise<Mqtt> {
  const { url, ca } = config.mqtt;
  if (url !== undefined) {
    const address = joinedAddress(url, config.mqtt);
    const { Connection } = await import('./connection.js');
    const link = new Connection(address, config, log);
    return {
      link,
      connect: () => link.connect(),
      banner: [`Joining the broker at ${describeAddress(address)}.`],
      clientFlags: flagsFor(address, address.username, ca),
      close: () => link.close(),
    };
  }
  const { startBroker } = await import('./embedded.js');
  const broker = await startBroker(config, log);
  const { link } = broker;
  return {
    link,
    connect: () => link.connect(),
    banner: broker.banner,
    clientFlags: flagsFor(broker.address, broker.exampleUser),
    async close() {
      if (!link.started) await broker.forgetNewPassword();
      await link.close();
      await broker.close();
    },
  };
}
