// Which entities an action on a whole room, or a voice assistant, can get at. A new control is out of reach by default.
import type { Entity, Options } from './entity.js';

/** None of these can start heat or move a brew on. Silence can: it says that someone is there, which heat may wait for. */
const HARMLESS = ['running', 'stop', 'pause', 'note', 'gravity'];

export const isGuarded = ({ key, options }: Entity): boolean =>
  Object.keys(options).some((option) => option.endsWith('command_topic')) && !HARMLESS.includes(key);

/**
 * Home Assistant leaves an entity with a category out of areas, floors and devices, and offers it to no voice assistant.
 * A label on the entity itself passes over only a hidden one. Its own id, which a dashboard uses, always reaches it.
 */
export const GUARD: Options = { entity_category: 'config', visible_by_default: false };
