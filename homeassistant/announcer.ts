// Keeps the retained discovery message true, whoever restarts and whatever is deleted.
import * as z from 'zod';
import type { Message } from '../broker/link.js';
import type { Service } from '../service/engine/service.js';
import { discoveryOf } from './discovery.js';
import type { Discovery } from './discovery.js';
import { deviceOf } from './device.js';
import { PLATFORMS } from './entities/entity.js';
import { Later } from './later.js';
import type { Memory, Platforms } from './memory.js';
import { FIELDS_TOPIC, LOGS_TOPIC, VIEW_TOPIC, discoveryTopic } from './names.js';

/** How long Home Assistant is given to take in an announcement, and the least time between two that it asks for. */
const SETTLE_MS = 1000;
const MOST_REMEMBERED = 2000;
const STATE_TOPICS = ['state', 'settings', 'schedule', VIEW_TOPIC, FIELDS_TOPIC];
/** What decides which entities there are, and their options. */
const SHAPING_TOPICS = ['info', 'settings', 'schedule', 'plan', 'recipes', LOGS_TOPIC];

const announcement = z.object({ cmps: z.record(z.string().regex(/^\w{1,200}$/), z.object({ p: z.enum(PLATFORMS) })) });

const platformsOf = ({ cmps }: Pick<Discovery, 'cmps'>): Platforms =>
  Object.fromEntries(Object.entries(cmps).map(([key, { p }]) => [key, p]));

function platformsIn(payload: string): Platforms {
  try {
    return platformsOf(announcement.parse(JSON.parse(payload)));
  } catch {
    return {};
  }
}

/** Takes away a device that was announced under another prefix, or before Home Assistant was switched off. */
export function withdrawStale({ config, link }: Service, memory: Memory): void {
  const { announced } = memory;
  const { enabled, prefix } = config.homeassistant;
  if (!announced || (enabled && announced.topic === discoveryTopic(prefix, config.id))) return;
  // Under another id this folder may be a copy, and the first kettle still in use.
  if (announced.id === config.id) link.publish(announced.topic, '', { retain: true, qos: 1 });
  memory.change({ announced: null });
}

export class Announcer {
  private readonly topic: string;
  private sent = '';
  private readonly later: Later<'refresh' | 'repeat' | 'restate'>;

  constructor(
    private readonly service: Service,
    private readonly memory: Memory,
  ) {
    const { config, link, events } = service;
    this.later = new Later(service.log);
    this.topic = discoveryTopic(config.homeassistant.prefix, config.id);
    link.subscribe(this.topic, (message) => this.onAnnouncement(message));
    // Home Assistant's birth topic is a setting of its own, which does not follow the discovery prefix.
    for (const prefix of new Set(['homeassistant', config.homeassistant.prefix])) {
      link.subscribe(`${prefix}/status`, ({ payload, retained }) => {
        if (retained || payload.toString() !== 'online') return;
        // It is listening now, so this is the last time that it needs asking.
        if (memory.unguarded) this.reload();
        memory.change({ unguarded: false });
        this.repeat();
      });
    }
    link.onConnect(() => {
      this.sent = '';
      if (memory.unguarded) this.reload();
      this.refresh();
    });
    events.on('retained', (name) => {
      if (SHAPING_TOPICS.includes(name)) this.refresh();
    });
  }

  close(): void {
    this.later.close();
  }

  private get known(): Platforms {
    return this.memory.announced?.topic === this.topic ? this.memory.announced.platforms : {};
  }

  private remember(platforms: Platforms): void {
    const newest = Object.fromEntries(Object.entries(platforms).slice(-MOST_REMEMBERED));
    this.memory.change({ announced: { id: this.service.config.id, topic: this.topic, platforms: newest } });
  }

  private onAnnouncement({ payload, retained }: Message): void {
    // Deleting one entity in Home Assistant can blank the whole device.
    if (payload.length === 0) return this.repeat();
    if (!retained || payload.toString() === this.sent) return;
    // The broker may remember components that a new data folder does not.
    const platforms = platformsIn(payload.toString());
    this.remember({ ...platforms, ...this.known });
    if ('kettle' in platforms && !('running' in platforms) && !this.memory.unguarded) {
      this.memory.change({ unguarded: true });
      this.reload();
    }
    this.refresh();
  }

  /**
   * Home Assistant reads an entity's category only as it loads it. This has it unload them all and keep their history,
   * names and areas; the announcement that follows loads them again.
   */
  private reload(): void {
    this.service.link.publish(this.topic, JSON.stringify({ migrate_discovery: true }), { qos: 1 });
    this.sent = '';
    this.refresh();
  }

  private refresh(): void {
    this.later.once('refresh', 0, () => this.announce());
  }

  private repeat(): void {
    this.later.once('repeat', SETTLE_MS, () => {
      this.sent = '';
      this.announce();
    });
  }

  private announce(): void {
    const { link, config } = this.service;
    if (!link.connected) return;
    const discovery = discoveryOf(deviceOf(this.service), this.known);
    const payload = JSON.stringify(discovery);
    if (payload === this.sent) return;
    this.sent = payload;
    this.remember(platformsOf(discovery));
    link.publish(this.topic, payload, { retain: true, qos: 1 });
    // A select that has just been given new options does not look at its state again by itself.
    this.later.afresh('restate', SETTLE_MS, () => {
      for (const name of STATE_TOPICS) {
        const document = name === 'state' ? this.service.state() : this.service.retained(name);
        if (document === undefined) continue;
        link.publish(`kettled/${config.id}/${name}`, JSON.stringify(document), { retain: true, qos: 1 });
      }
    });
  }
}
