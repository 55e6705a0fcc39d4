// The kinds of page that the screens are made of. In all of them Pump is Enter, and Heat goes back or says yes.
import type { Unit } from '../../core/units/temperature.js';
import { COLUMNS, TEXT_ROWS, fits, spread, wrap, wrapInto } from './layout.js';
import { show, stepped, upAndDown } from './quantity.js';
import type { Quantity } from './quantity.js';
import { ALL, BACK, turnTo } from './screen.js';
import type { Call, Effect, Facts, Keys, Page } from './screen.js';

export interface Item extends Effect {
  text: string;
  value?: string;
}

const unitOf = ({ settings }: Facts): Unit => settings.display.unit;

export const around = (index: number, count: number): number => ((index % count) + count) % count;

function itemRows(items: Item[], at: number): string[] {
  const { text, value } = items[at] as Item;
  if (value !== undefined) return [text, spread('', value)];
  if (items.some((item) => item.value !== undefined || !fits(item.text, COLUMNS - 1))) return wrapInto(`>${text}`, 2);
  const top = at - (at % 2);
  return items.slice(top, top + 2).map((item, row) => (top + row === at ? '>' : ' ') + item.text);
}

export function menu(title: string, itemsOf: (facts: Facts) => (Item | false)[], selected?: string): Page {
  return (facts) => {
    const items = itemsOf(facts).filter((item) => item !== false);
    if (items.length === 0) return { rows: [title, 'None'], keys: { heat: BACK } };
    // The cursor keeps to its item when the list changes under it.
    const at = Math.max(
      0,
      items.findIndex(({ text }) => text === selected),
    );
    return {
      rows: [spread(title, `${at + 1}/${items.length}`), ...itemRows(items, at)],
      keys: {
        ...upAndDown((steps) => turnTo(menu(title, itemsOf, items[around(at - steps, items.length)]?.text))),
        heat: BACK,
        pump: { ...items[at], label: 'OK' },
      },
    };
  };
}

/** Yes sends the command and closes every page. */
export function confirm(question: string, send: Call): Page {
  return () => ({
    rows: wrapInto(question, TEXT_ROWS),
    keys: { heat: { label: 'Yes', send, close: ALL }, pump: { label: 'No', close: 1 } },
    asks: true,
  });
}

/** Paragraphs of any length, three rows at a time. */
export function reader(paragraphsOf: (facts: Facts) => string[], top = 0): Page {
  return (facts) => {
    const rows = paragraphsOf(facts).flatMap(wrap);
    const scroll = (label: string, to: number): Keys['up'] =>
      to >= 0 && to < rows.length && turnTo(reader(paragraphsOf, to), label);
    return {
      rows: rows.slice(top, top + TEXT_ROWS),
      keys: {
        up: scroll('Up', top - TEXT_ROWS),
        down: scroll('More', top + TEXT_ROWS),
        heat: { close: 1 },
        pump: { label: 'OK', close: 1 },
      },
    };
  };
}

export const notice = (text: string): Page => reader(() => [text]);

export interface Editor<Value> {
  title: string;
  note?: string;
  /** What Heat and Pump do with the value. Heat goes back unless it is given here. */
  keys(value: Value, facts: Facts): Keys;
}

function editing<Value>(
  facts: Facts,
  editor: Editor<Value>,
  value: Value,
  shown: string,
  by: (steps: number) => Page,
): ReturnType<Page> {
  return {
    rows: [editor.title, editor.note ?? '', spread('', `[${shown}]`)],
    keys: { ...upAndDown((steps) => turnTo(by(steps))), heat: BACK, ...editor.keys(value, facts) },
  };
}

export function numberEditor(editor: Editor<number>, quantity: Quantity, given: number): Page {
  const value = Math.min(quantity.max, Math.max(quantity.min, given));
  return (facts) =>
    editing(facts, editor, value, show(value, quantity, unitOf(facts)), (steps) =>
      numberEditor(editor, quantity, stepped(value, steps, quantity, unitOf(facts))),
    );
}

/** Below the lowest value comes "none", and Up from there goes to the detent. */
export function optionalEditor(editor: Editor<number | null>, quantity: Quantity, value: number | null): Page {
  return (facts) =>
    editing(facts, editor, value, value === null ? 'none' : show(value, quantity, unitOf(facts)), (steps) => {
      if (steps < 0 && (value === null || value <= quantity.min)) return optionalEditor(editor, quantity, null);
      return optionalEditor(
        editor,
        quantity,
        value === null ? (quantity.detent ?? quantity.min) : stepped(value, steps, quantity, unitOf(facts)),
      );
    });
}

export type Choice = string | boolean | null;

export const showChoice = (value: Choice): string =>
  typeof value === 'boolean' ? (value ? 'on' : 'off') : (value ?? 'none');

export function choiceEditor(editor: Editor<Choice>, choices: readonly Choice[], value: Choice): Page {
  return (facts) =>
    editing(facts, editor, value, showChoice(value), (steps) =>
      choiceEditor(editor, choices, choices[around(choices.indexOf(value) + Math.sign(steps), choices.length)] ?? null),
    );
}
