import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { messageOf } from '../../api/errors.js';
import { serve } from '../serve.js';
import type { MqttLogin, Supervisor } from './supervisor.js';
import { VERSION } from '../../system/version.js';
import { dashboardFeature } from './dashboard.js';
import type { Notices } from './notices.js';
import { configOf, readOptions, simulatedId } from './options.js';
import { persist } from './persist.js';
import { sharedLogsFeature } from './shared-logs.js';
import { sampleRecipeFeature, withdrawSimulatorFeature } from './simulation.js';
import { brokerWatchFeature, clockFeature } from './upkeep.js';

const NO_BROKER =
  'kettled is waiting for an MQTT broker. Install and start the Mosquitto broker app, or give kettled another broker under Configuration and restart it.';

export interface Surroundings {
  supervisor: Supervisor;
  notices: Notices;
  log: Logger;
  /** The app's own folder, and the one that apps share. */
  data: string;
  share: string;
}

async function takeTimeZone({ supervisor, log }: Surroundings): Promise<void> {
  try {
    process.env.TZ = await supervisor.timeZone();
  } catch (error) {
    // The Supervisor also sets TZ in the container.
    log.warn(`The time zone stays ${process.env.TZ ?? 'UTC'}: ${messageOf(error)}`);
  }
}

async function waitForBroker({ supervisor, notices, log }: Surroundings): Promise<MqttLogin> {
  const login = await persist(async () => {
    // Waiting is no hang, and the watchdog would only start the wait afresh.
    const heartbeat = process.env.KETTLED_HEARTBEAT;
    if (heartbeat) await writeFile(heartbeat, 'waiting\n');
    const found = await supervisor.mqttLogin().catch((error: unknown) => void log.warn(messageOf(error)));
    if (found === null) notices.set('broker', NO_BROKER);
    return found ?? undefined;
  });
  notices.set('broker', null);
  return login;
}

/** Resolves once kettled runs. */
export async function runApp(around: Surroundings): Promise<void> {
  const { supervisor, notices, log } = around;
  // The Supervisor takes any other status for a crash. Until kettled runs there is nothing to switch off.
  const leave = (): never => process.exit(0);
  process.on('SIGTERM', leave);
  await takeTimeZone(around);

  const options = readOptions(join(around.data, 'options.json'));
  const { simulate } = options;
  const shared = join(around.share, 'kettled');
  const folders = { data: join(around.data, simulate ? 'simulator' : 'kettle'), recipes: join(shared, 'recipes') };
  // A mistake in the form is told now, and not after a wait for the broker.
  const config = configOf(options, folders);
  const lent = config.mqtt.url === undefined ? await waitForBroker(around) : null;

  process.off('SIGTERM', leave);
  await serve({ ...config, mqtt: { ...config.mqtt, ...lent } }, simulate ? options.speed : 1, {
    log,
    features: (service) => [
      sharedLogsFeature(service, join(shared, simulate ? 'simulated-logs' : 'logs')),
      brokerWatchFeature(service, around, lent),
      ...(simulate
        ? [sampleRecipeFeature(service)]
        : [clockFeature(service, supervisor), withdrawSimulatorFeature(service, simulatedId(config.id))]),
      ...(options.dashboard ? [dashboardFeature(service, { supervisor, notices })] : []),
    ],
  });
  const what = simulate ? `a simulated kettle at ${options.speed} times real time` : 'a real kettle';
  log.info(`kettled ${VERSION} is running ${what}. Recipes that are put in ${folders.recipes} are imported.`);
}
