// The process that holds real hardware during the guided test, and that the test kills.
import { pino } from 'pino';
import type { BrokerAddress } from '../../../broker/address.js';
import { Connection } from '../../../broker/connection.js';
import type { GuardProgram } from '../../../drivers/guard/guard.js';
import { openHardware } from '../../../drivers/hardware.js';
import { messageOf } from '../../api/errors.js';
import { loadConfig } from '../../config/load.js';
import type { ConfigFlags } from '../../config/load.js';
import type { Overrides } from '../../core/settings/settings.js';
import { Warnings } from '../../engine/warnings.js';
import type { Store } from '../../store/store.js';
import type { Controls } from './bench.js';
import { Stand } from './stand.js';

/** Everything goes off when the guide has been silent for this long. */
const GUIDE_SILENT_MS = 2500;
const LONGEST_SHUTDOWN_MS = 5000;

export interface Opening {
  flags: ConfigFlags;
  probesOnly: boolean;
  /** Null where no device is reached over MQTT. */
  broker: BrokerAddress | null;
  overrides?: Overrides;
  /** What is stored of the probes' names. The guide has the data folder, and is sent any change. */
  names?: unknown;
}

export type ToStand = { id: number } & ({ open: Opening } | { call: keyof Controls; args: unknown[] });
export type FromStand = { id: number; result?: unknown; error?: string } | { names: unknown };

export function serveStand(program?: GuardProgram): void {
  const send = (message: FromStand): void => void (process.connected && process.send?.(message, () => undefined));
  let opening: Promise<Stand> | undefined;
  let link: Connection | undefined;
  let silence: NodeJS.Timeout | undefined;
  let isEnding = false;

  async function open({ flags, probesOnly, broker, overrides, names }: Opening): Promise<Stand> {
    const config = { ...loadConfig(flags), ...(probesOnly && { outputs: {}, inputs: {} }) };
    const [log, warnings] = [pino({ level: 'silent' }), new Warnings()];
    link = new Connection(broker ?? { protocol: 'mqtt', host: '', port: 0 }, config, log);
    const file = { load: () => names, save: (changed: unknown) => send({ names: changed }) };
    const store = { file: () => file } as unknown as Pick<Store, 'file'>;
    const rig = await openHardware(config, { link, store, log, warn: warnings.set }, program);
    if (broker) link.connect();
    return new Stand({ config, rig, overrides, warnings: () => warnings.list().map(({ text }) => text) });
  }

  async function answer(message: ToStand): Promise<unknown> {
    if ('open' in message) return void (await (opening = open(message.open)));
    const stand = await opening;
    if (!stand || isEnding) throw new Error('The controller has stopped.');
    clearTimeout(silence);
    silence = setTimeout(() => stand.order(null), GUIDE_SILENT_MS);
    return (stand[message.call] as (...args: unknown[]) => unknown)(...message.args);
  }

  async function end(status: number): Promise<void> {
    if (isEnding) return;
    isEnding = true;
    clearTimeout(silence);
    setTimeout(() => process.exit(1), LONGEST_SHUTDOWN_MS);
    await (await opening?.catch(() => undefined))?.close();
    await link?.close();
    process.exit(status);
  }

  process.title = 'kettled-commission';
  process.on('message', (message: ToStand) => {
    answer(message).then(
      (result) => send({ id: message.id, result }),
      (error: unknown) => send({ id: message.id, error: messageOf(error) }),
    );
  });
  for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP']) process.on(event, () => void end(0));
  process.on('uncaughtException', (error) => {
    console.error(error);
    if (isEnding) process.exit(1);
    void end(1);
  });
  if (!process.connected) void end(0);
}
