import { isDeepStrictEqual } from 'node:util';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import type { StateProperties } from '../shared.js';
import type { Client } from './client.js';
import { attach } from './connection.js';

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** Null below a null, such as `prompt.id` with no prompt; undefined when the top level has no such field. */
function pick(document: object, path: string[]): unknown {
  if (path[0] !== undefined && !Object.hasOwn(document, path[0])) return undefined;
  return path.reduce<unknown>(
    (value, name) => (isObject(value) && Object.hasOwn(value, name) ? value[name] : null),
    document,
  );
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return `list of ${value.length}`;
  if (!isObject(value)) return String(value);
  if (Array.isArray(value.steps)) return `${value.steps.length} steps`;
  return String(value.summary ?? value.text ?? value.name ?? 'online');
}

export function registerState(RED: NodeAPI): void {
  RED.nodes.registerType('kettled-state', function (this: Node, config: NodeDef & StateProperties) {
    RED.nodes.createNode(this, config);
    const { client, show } = attach(RED, this, config.connection);
    if (!client) return;
    const { topic = 'state', sendAtStart = true } = config;
    const field = topic === 'availability' ? '' : (config.field ?? '').trim();
    const path = field.split(/[.[\]]/).filter(Boolean);
    let last: unknown;

    /** Undefined while there is nothing to tell. */
    const read = (source: Client): unknown => {
      if (source.presence.is === 'connecting') return undefined;
      if (topic === 'availability') return source.presence.is;
      if (source.presence.is === 'offline') return config.nullWhenOffline ? null : undefined;
      const document = source.document(topic);
      if (document === undefined) return undefined;
      const value = document && pick(document, path);
      if (value === undefined) show(`${topic} has no ${path[0]}`, 'red');
      return value;
    };

    const update = (changed: string = topic): void => {
      const value = changed === topic ? read(client) : undefined;
      if (value === undefined) return;
      show(describe(value));
      if (isDeepStrictEqual(value, last)) return;
      const first = last === undefined;
      last = value;
      if (sendAtStart || !first) this.send({ topic: field || topic, payload: structuredClone(value) });
    };

    client.on('presence', update).on('document', update);
    // After a partial deploy the value is known already, but the nodes downstream may not exist yet.
    const start = setTimeout(update);
    this.on('close', () => {
      clearTimeout(start);
      client.off('presence', update).off('document', update);
    });
  });
}
