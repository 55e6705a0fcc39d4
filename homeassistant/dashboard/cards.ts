// Home Assistant's built-in cards, addressed by entity key.
import type { Entity } from '../entities/entity.js';
import { entityId } from '../names.js';

export type Card = Record<string, unknown>;
export type Condition = Record<string, unknown>;

/** A section is 12 columns wide. */
export const [HALF, FULL] = [6, 12];
export const NO_STATE = ['unknown', 'unavailable'];

interface Looks {
  name: string;
  columns?: number;
  color?: string;
  icon?: string;
  when?: Condition[];
  /** Asked before the action is taken. */
  ask?: string;
}

const visible = (when: Condition[] = []): Card => (when.length > 0 ? { visibility: when } : {});

export const section = (cards: (Card | null)[], ...when: Condition[]): Card => ({
  type: 'grid',
  cards: cards.filter(Boolean),
  ...visible(when),
});
export const heading = (text: string, ...when: Condition[]): Card => ({
  type: 'heading',
  heading: text,
  ...visible(when),
});
export const markdown = (content: string, ...when: Condition[]): Card => ({
  type: 'markdown',
  content,
  ...visible(when),
});

/** Shows a Jinja expression. It is escaped, and inside an HTML block, so a name is read as neither HTML nor Markdown. */
export const plain = (expression: string): string => `{{ (${expression}) | string | replace('\\n', ' ') | e }}`;

export const alert = (type: string, content: string, ...when: Condition[]): Card => ({
  ...markdown(`<div><ha-alert alert-type="${type}">${content}</ha-alert></div>`, ...when),
  text_only: true,
});

export class Cards {
  constructor(
    readonly kettle: string,
    readonly entities: readonly Entity[],
  ) {}

  has(key: string): boolean {
    return this.entities.some((entity) => entity.key === key);
  }

  id(key: string): string {
    const found = this.entities.find((entity) => entity.key === key);
    if (!found) throw new Error(`This kettle has no entity "${key}".`);
    return entityId(this.kettle, found.platform, key);
  }

  is(key: string, ...states: string[]): Condition {
    return { condition: 'state', entity: this.id(key), state: states };
  }

  isNot(key: string, ...states: string[]): Condition {
    return { condition: 'state', entity: this.id(key), state_not: states };
  }

  known(key: string): Condition {
    return this.isNot(key, ...NO_STATE);
  }

  /** Jinja for an entity's state, or one of its attributes. */
  value(key: string, attribute?: string): string {
    return attribute ? `state_attr('${this.id(key)}', '${attribute}')` : `states('${this.id(key)}')`;
  }

  tile(key: string, { name, columns = HALF, color, icon, when }: Looks, more: Card = {}): Card {
    return {
      type: 'tile',
      entity: this.id(key),
      name,
      ...(icon && { icon: `mdi:${icon}` }),
      ...(color && { color }),
      ...more,
      grid_options: { columns },
      ...visible(when),
    };
  }

  /** A tile that opens another page. It needs an entity, but shows nothing of it. */
  link(page: string, key: string, looks: Looks): Card {
    // A path that is relative also suits a dashboard that was pasted in under another name.
    const action = { action: 'navigate', navigation_path: page };
    return this.tile(
      key,
      { color: 'primary', ...looks },
      { hide_state: true, tap_action: action, icon_tap_action: action },
    );
  }

  picture(key: string, ...when: Condition[]): Card {
    return {
      type: 'picture-entity',
      entity: this.id(key),
      show_name: false,
      show_state: false,
      ...visible([this.known(key), ...when]),
    };
  }

  /** A tile that presses a button, or flips a switch, wherever it is touched. Null if this kettle lacks it. */
  action(key: string, looks: Looks): Card | null {
    if (!this.has(key)) return null;
    const entity = this.id(key);
    const isButton = entity.startsWith('button.');
    const action = {
      ...(isButton
        ? { action: 'perform-action', perform_action: 'button.press', target: { entity_id: entity } }
        : { action: 'toggle' }),
      ...(looks.ask && { confirmation: { text: looks.ask } }),
    };
    return this.tile(key, looks, { hide_state: isButton, tap_action: action, icon_tap_action: action });
  }

  /** A list of fields. Keys that this kettle lacks are left out. */
  fields(rows: Record<string, string | { name: string; when: Condition[] }>, ...when: Condition[]): Card {
    const entities = Object.entries(rows)
      .filter(([key]) => this.has(key))
      .map(([key, row]) =>
        typeof row === 'string'
          ? { entity: this.id(key), name: row }
          : { type: 'conditional', conditions: row.when, row: { entity: this.id(key), name: row.name } },
      );
    return { type: 'entities', entities, show_header_toggle: false, ...visible(when) };
  }
}
