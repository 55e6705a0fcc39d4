import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { listChips } from '../../../drivers/iio/chips.js';
import { areChipsInUse, hasIioProbes, surveyChips } from '../../../drivers/iio/probes.js';
import { NO_BUS, listBus } from '../../../drivers/one-wire/bus.js';
import { isBusInUse, surveyBus } from '../../../drivers/one-wire/survey.js';
import { messageOf } from '../../api/errors.js';
import { loadSections } from '../../config/load.js';
import { addClientOptions, connectClient } from '../client.js';
import type { Client, ClientOptions } from '../client.js';
import { ProbeTable } from '../probe-table.js';
import type { ProbeRow } from '../probe-table.js';

const REFRESH_MS = 1000;
const CLEAR_SCREEN = '\x1b[H\x1b[J';
const HOW_TO_NAME = `Warm a probe in your hand to see which it is. Name it under "probes:" in the config, or while kettled runs with
  kettled send probe/name '{"address": "28-…", "name": "kettle"}'
Ctrl-C ends this list.`;

type Options = ClientOptions & { once?: boolean; watch?: boolean; json?: boolean };

async function askKettled(client: Client): Promise<ProbeRow[]> {
  const reply = await client.send('probe/list');
  if (reply.status === 'error') throw new Error(reply.error);
  return reply.data as ProbeRow[];
}

async function probes(options: Options): Promise<void> {
  const config = loadSections({ config: options.config, data: options.data }, ['data', 'probes', 'oneWire', 'iio']);
  const hasChips = hasIioProbes(config) || listChips(config.iio.devices).length > 0;
  const hasBus = hasChips || listBus(config.oneWire.devices).masters.length > 0;
  const isInUse = async (): Promise<boolean> => (await isBusInUse(config.oneWire.devices)) || areChipsInUse(config);
  const isElsewhere = (options.host ?? options.port ?? options.broker) !== undefined;
  const survey = surveyBus(config);
  const table = new ProbeTable();
  const isLive = options.watch ?? (process.stdout.isTTY && !options.once && !options.json);
  let client: Client | undefined;
  try {
    do {
      const pause = isLive ? sleep(REFRESH_MS) : null;
      if (!client && (isElsewhere || !hasBus || (await isInUse()))) {
        client = await connectClient(options).catch((error: unknown) => {
          const why = hasBus ? 'A running kettled has the bus, so it must be asked.' : `On this machine ${NO_BUS}.`;
          throw new Error(isElsewhere ? messageOf(error) : `${why} ${messageOf(error)}`);
        });
      }
      const rows = client ? await askKettled(client) : [...(await survey()), ...(await surveyChips(config))];
      const text = options.json ? JSON.stringify(rows) : table.lines(rows).join('\n');
      const isScreen = isLive && process.stdout.isTTY && !options.json;
      const hasReader = await new Promise((resolve) =>
        process.stdout.write(isScreen ? `${CLEAR_SCREEN}${text}\n\n${HOW_TO_NAME}\n` : `${text}\n`, (error) =>
          resolve(!error),
        ),
      );
      if (!hasReader) return;
      await pause;
    } while (isLive);
  } finally {
    await client?.close();
  }
}

export function register(program: Command): void {
  addClientOptions(program.command('probes'))
    .description('list the probes with live readings, to find one by warming it')
    .option('--once', 'print the list once, as it does into a pipe')
    .option('--watch', 'keep printing it, as it does on a terminal')
    .option('--json', 'print JSON')
    .action(probes);
}
