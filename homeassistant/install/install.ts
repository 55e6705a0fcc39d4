// Puts a kettle's dashboard, the blueprints and the script that takes a recipe into Home Assistant. Safe to repeat.
import { createHash } from 'node:crypto';
import { messageOf } from '../../service/api/errors.js';
import { dashboardOf, roomyEntities } from '../dashboard/dashboard.js';
import type { Rig } from '../dashboard/dashboard.js';
import { isGuarded } from '../entities/reach.js';
import { dashboardPath, entityId, pasteScript, uniqueId } from '../names.js';
import { BLUEPRINTS, blueprintPath, blueprintText } from './blueprints.js';
import type { BlueprintKind } from './blueprints.js';
import { HomeAssistantError, Session } from './session.js';

export interface Installation {
  /** Such as `http://homeassistant.local:8123`, or `http://supervisor/core` in an app. */
  url: string;
  /** An administrator's. It is used for this call and kept nowhere. */
  token: string;
  rig: Rig;
  /** Asked only about a dashboard that someone has edited, or that kettled did not make. */
  mayReplace(): boolean | Promise<boolean>;
}

export interface Installed {
  dashboard: 'created' | 'updated' | 'unchanged' | 'kept';
  /** The dashboard's path in Home Assistant. */
  path: string;
  /** What was done, and what is left to do, for people. */
  lines: string[];
}

interface Registered {
  entity_id: string;
  unique_id: string;
  platform: string;
  hidden_by: string | null;
}

/** Home Assistant's editor keeps a key that it does not know, so the dashboard can carry its own fingerprint. */
type Dashboard = Record<string, unknown> & { kettled?: { fingerprint?: string } };

const ASSISTANTS = ['conversation', 'cloud.alexa', 'cloud.google_assistant'];

function fingerprintOf(dashboard: Dashboard): string {
  const inOrder = (_key: string, value: unknown): unknown =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
      : value;
  return createHash('sha256')
    .update(JSON.stringify({ ...dashboard, kettled: undefined }, inOrder))
    .digest('hex');
}

/** The dashboard, with the ids that the entities have now: their owner may have renamed them. */
function dashboardFor(rig: Rig, registry: Map<string, Registered>): Dashboard {
  const ids = new Map(
    roomyEntities(rig).map(({ platform, key }) => [
      entityId(rig.id, platform, key),
      registry.get(uniqueId(rig.id, key))?.entity_id,
    ]),
  );
  const text = JSON.stringify(dashboardOf(rig)).replace(/\b[a-z_]+\.\w+/g, (id) => ids.get(id) ?? id);
  const dashboard = JSON.parse(text) as Dashboard;
  return { ...dashboard, kettled: { fingerprint: fingerprintOf(dashboard) } };
}

function savedDashboard(session: Session, path: string): Promise<Dashboard | null> {
  return session.ask<Dashboard>('lovelace/config', { url_path: path }).catch((error: unknown) => {
    if (error instanceof HomeAssistantError && error.code === 'config_not_found') return null;
    throw error;
  });
}

async function saveDashboard(
  session: Session,
  { rig, mayReplace }: Installation,
  saved: Dashboard | null,
  config: Dashboard,
): Promise<Installed['dashboard']> {
  const url_path = dashboardPath(rig.id);
  if (saved && fingerprintOf(saved) === config.kettled?.fingerprint) return 'unchanged';
  if (saved && fingerprintOf(saved) !== saved.kettled?.fingerprint && !(await mayReplace())) return 'kept';
  const listed = await session.ask<{ url_path: string }[]>('lovelace/dashboards/list');
  if (!listed.some((each) => each.url_path === url_path)) {
    await session.ask('lovelace/dashboards/create', { url_path, title: rig.name, icon: 'mdi:pot-steam-outline' });
  }
  await session.ask('lovelace/config/save', { url_path, config });
  return saved ? 'updated' : 'created';
}

/**
 * Whether an entity is hidden, and open to voice assistants, is settled when Home Assistant first sees it. An
 * announcement cannot change either for the entities of an earlier kettled.
 */
async function guardOldEntities(session: Session, rig: Rig, registry: Map<string, Registered>): Promise<string[]> {
  const guarded = roomyEntities(rig)
    .filter(isGuarded)
    .flatMap(({ key }) => registry.get(uniqueId(rig.id, key)) ?? []);
  if (guarded.length === 0) return [];
  const entity_ids = guarded.map(({ entity_id }) => entity_id);
  await session.ask('homeassistant/expose_entity', { assistants: ASSISTANTS, entity_ids, should_expose: false });
  const open = guarded.filter(({ hidden_by }) => hidden_by === null);
  for (const { entity_id } of open)
    await session.ask('config/entity_registry/update', { entity_id, hidden_by: 'user' });
  return open.length > 0
    ? [`${open.length} controls are now hidden, and out of reach of labels and voice assistants.`]
    : [];
}

async function addPasteScript(session: Session, { id, name }: Rig): Promise<string[]> {
  const key = pasteScript(id);
  const exists = async (): Promise<boolean> =>
    key in ((await session.ask<{ script?: object }>('get_services')).script ?? {});
  try {
    if (await exists()) return [];
    const use_blueprint = { path: blueprintPath('script'), input: { kettle: id } };
    const alias = `${name}: paste a recipe`;
    await session.post(`/api/config/script/config/${key}`, { alias, icon: 'mdi:content-paste', use_blueprint });
    // Scripts are read again in the background.
    await session.ask('call_service', { domain: 'script', service: 'reload' });
    if (await exists()) return [];
    return ['To paste recipes, add "script: !include scripts.yaml" to configuration.yaml and restart Home Assistant.'];
  } catch (error) {
    return [
      `The script for pasting recipes was not made (${messageOf(error)}). Make script.${key} from its blueprint.`,
    ];
  }
}

const DASHBOARD_NEWS: Record<Installed['dashboard'], string> = {
  created: 'The dashboard is in the sidebar',
  updated: 'The dashboard is updated',
  unchanged: 'The dashboard is up to date',
  kept: 'The dashboard has been edited, and is left as it is',
};

/** Rejects with a message for people. A `HomeAssistantError` of code `unreachable` is worth another try. */
export async function install(installation: Installation): Promise<Installed> {
  const { url, token, rig } = installation;
  const session = await Session.open(url, token);
  try {
    const { state } = await session.ask<{ state: string }>('get_config');
    if (state !== 'RUNNING')
      throw new HomeAssistantError('unreachable', 'Home Assistant is still starting: try again.');
    for (const domain of Object.keys(BLUEPRINTS) as BlueprintKind[]) {
      const blueprint = { domain, path: blueprintPath(domain), yaml: blueprintText(domain) };
      await session.ask('blueprint/save', { ...blueprint, allow_override: true });
    }
    const scriptLines = await addPasteScript(session, rig);

    const entities = await session.ask<Registered[]>('config/entity_registry/list');
    const registry = new Map(
      entities.filter(({ platform }) => platform === 'mqtt').map((each) => [each.unique_id, each]),
    );
    const path = dashboardPath(rig.id);
    const saved = await savedDashboard(session, path);
    // Only the first time: what the brewer opens up afterwards stays so.
    const guardLines = saved?.kettled ? [] : await guardOldEntities(session, rig, registry);
    const dashboard = await saveDashboard(session, installation, saved, dashboardFor(rig, registry));
    const lines = [
      `${DASHBOARD_NEWS[dashboard]}: ${session.base}/${path}`,
      'For notifications, open "Brew notifications from kettled" in Settings, Automations & scenes, Blueprints.',
      ...scriptLines,
      ...guardLines,
      ...(registry.has(uniqueId(rig.id, 'mode'))
        ? []
        : ["Home Assistant has not seen this kettle yet: its MQTT integration must use the kettle's broker."]),
    ];
    return { dashboard, path: `/${path}`, lines };
  } finally {
    await session.close();
  }
}
