// Installs the dashboard once Home Assistant is ready for it, however long that takes. No brew waits for this.
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { messageOf } from '../../api/errors.js';
import type { Feature, Service } from '../../engine/service.js';
import type { Format } from '../../store/store.js';
import { install } from '../../../homeassistant/install/install.js';
import type { Installed } from '../../../homeassistant/install/install.js';
import { HomeAssistantError, Session } from '../../../homeassistant/install/session.js';
import { dashboardPath, uniqueId } from '../../../homeassistant/names.js';
import { asText } from './notices.js';
import type { Notices } from './notices.js';
import { simulatedId } from './options.js';
import { persist } from './persist.js';
import type { Supervisor } from './supervisor.js';

/** For Home Assistant to make the entities, whose ids the dashboard needs. */
const DISCOVERY_MS = 10_000;
const DISCOVERY_POLL_MS = 500;
const NO_INTEGRATION =
  'Home Assistant cannot see kettled until it has the MQTT integration. Add it under Settings, Devices & services.';
const OUTDATED =
  'kettled or its rig has changed, and the dashboard that you edited is left as it is. For a new one, delete it under Settings, Dashboards, and restart the app.';

/** A digest of what the dashboard was last made for. */
const OFFERED: Format<string> = { version: 1, parse: (data) => z.string().parse(data) };

interface Parts {
  supervisor: Supervisor;
  notices: Notices;
}

async function hasMqtt(session: Session): Promise<boolean> {
  if ((await session.ask<{ state: string }>('get_config')).state !== 'RUNNING')
    throw new HomeAssistantError('unreachable', 'Home Assistant is still starting.');
  const entries = await session.ask<{ state: string }[]>('config_entries/get', { domain: 'mqtt' });
  return entries.some(({ state }) => state === 'loaded');
}

/** Until their number has stopped growing. */
async function awaitEntities(session: Session, id: string): Promise<void> {
  for (let [waitedMs, before] = [0, 0]; waitedMs < DISCOVERY_MS; waitedMs += DISCOVERY_POLL_MS) {
    const all = await session.ask<{ unique_id: unknown }[]>('config/entity_registry/list');
    const count = all.filter(({ unique_id }) => String(unique_id).startsWith(uniqueId(id, ''))).length;
    if (count > 0 && count === before) return;
    before = count;
    await sleep(DISCOVERY_POLL_MS);
  }
}

/** The simulator's dashboard is in the sidebar only while it runs. It is not deleted, as it may have been edited. */
async function showSimulator(session: Session, { id, simulate }: Service['config']): Promise<void> {
  const path = dashboardPath(simulate ? id : simulatedId(id));
  const all =
    await session.ask<{ id: string; url_path: string; show_in_sidebar: boolean }[]>('lovelace/dashboards/list');
  const stale = all.find(({ url_path, show_in_sidebar }) => url_path === path && show_in_sidebar !== simulate);
  if (stale) await session.ask('lovelace/dashboards/update', { dashboard_id: stale.id, show_in_sidebar: simulate });
}

async function attempt(service: Service, { supervisor, notices }: Parts): Promise<Installed | undefined> {
  if (!service.link.connected) return undefined;
  const { core: url, token } = supervisor;
  const session = await Session.open(url, token);
  try {
    const ready = await hasMqtt(session);
    notices.set('integration', ready ? null : NO_INTEGRATION);
    if (!ready) return undefined;
    await awaitEntities(session, service.config.id);
    await showSimulator(session, service.config);
  } finally {
    await session.close();
  }
  return install({ url, token, rig: { ...service.info(), name: service.config.name }, mayReplace: () => false });
}

async function setUp(service: Service, parts: Parts): Promise<void> {
  const { log, store, config } = service;
  let isWaiting = false;
  const { dashboard, path, lines } = await persist(() =>
    attempt(service, parts).catch((error: unknown) => {
      if (!(error instanceof HomeAssistantError && error.code === 'unreachable')) throw error;
      if (!isWaiting) log.info('The dashboard waits for Home Assistant to start.');
      isWaiting = true;
      return undefined;
    }),
  );
  const [, ...advice] = lines;
  for (const line of lines) log.info(line.replace(parts.supervisor.core, ''));

  const offered = store.file('app-dashboard', OFFERED);
  const digest = createHash('sha256').update(JSON.stringify(service.info())).digest('hex');
  const ready = `${config.name} is ready, and its dashboard is in the sidebar.`;
  if (dashboard === 'created')
    parts.notices.set('dashboard', ready, `${asText(ready)} [Open it](${path}).\n\n${asText(advice.join('\n'))}`);
  else if (dashboard !== 'kept') parts.notices.set('dashboard', null);
  else if (offered.load() !== digest) parts.notices.set('dashboard', OUTDATED);
  offered.save(digest);
}

export function dashboardFeature(service: Service, parts: Parts): Feature {
  return {
    start() {
      setUp(service, parts).catch((error: unknown) => {
        const text = `The dashboard was not installed. Restart the app to try again. ${messageOf(error)}`;
        parts.notices.set('dashboard', text, asText(text));
      });
    },
  };
}
