// What the app goes on asking the Supervisor while it runs.
import { isDeepStrictEqual } from 'node:util';
import type { Feature, Service } from '../../engine/service.js';
import type { Notices } from './notices.js';
import type { MqttLogin, Supervisor } from './supervisor.js';

const CLOCK_MS = 15_000;
const CLOCK_SLACK_MS = 2000;
const BROKER_MS = 30_000;
const OFF = 'Every relay has gone off by itself.';

function every(ms: number, job: () => Promise<void>): Feature {
  let timer: NodeJS.Timeout | undefined;
  // A Supervisor that is being updated does not answer, and is asked again.
  const run = (): void => void job().catch(() => undefined);
  return {
    start() {
      timer = setInterval(run, ms).unref();
      run();
    },
    close: () => clearInterval(timer),
  };
}

/** A container cannot ask whether NTP has set the clock, and resuming unasked depends on that. */
export function clockFeature(service: Service, supervisor: Supervisor): Feature {
  const { clock } = service;
  return every(CLOCK_MS, async () => {
    if (clock.wallKnown() && Math.abs(clock.wallMs() - Date.now()) < CLOCK_SLACK_MS) return;
    if (await supervisor.isClockSet()) await service.run('time/set', { time: new Date().toISOString() });
  });
}

/** Without the broker the dashboard can show nothing, so this goes round it. `lent` is the Supervisor's login. */
export function brokerWatchFeature(
  { link }: Service,
  { supervisor, notices }: { supervisor: Supervisor; notices: Notices },
  lent: MqttLogin | null,
): Feature {
  let wasAway = false;
  async function advice(): Promise<string> {
    if (!lent) return "Check Another broker under the app's Configuration. The app's log says more.";
    const now = await supervisor.mqttLogin();
    return now && !isDeepStrictEqual(now, lent)
      ? 'Its login has changed: restart the kettled app.'
      : 'Check that the Mosquitto broker app is running.';
  }
  link.onConnect(() => {
    wasAway = false;
    notices.set('broker', null);
  });
  return every(BROKER_MS, async () => {
    const text = wasAway && !link.connected ? await advice() : null;
    wasAway = !link.connected;
    if (text && wasAway) notices.set('broker', `kettled cannot reach the broker. ${OFF} ${text}`);
  });
}
