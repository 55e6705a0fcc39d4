// Fitting text into rows. A transliteration may be longer than its text, so each of these does that first.
import { transliterate } from './transliterate.js';

export const COLUMNS = 20;
/** Above the key labels. */
export const TEXT_ROWS = 3;

export const fits = (text: string, width = COLUMNS): boolean => transliterate(text).length <= width;

/** The first of these that fits, or else the last. */
export const firstThatFits = (...texts: string[]): string => texts.find((text) => fits(text)) ?? texts.at(-1) ?? '';

/** A full stop marks the cut. */
export function cut(text: string, width = COLUMNS): string {
  const plain = transliterate(text);
  if (plain.length <= width) return plain;
  return width > 1 ? `${plain.slice(0, width - 1).trimEnd()}.` : '';
}

/** One text at each end of a row. The left one gives way. */
export function spread(left: string, right: string): string {
  const end = cut(right);
  return end === '' ? cut(left) : cut(left, COLUMNS - end.length - 1).padEnd(COLUMNS - end.length) + end;
}

export function wrap(text: string): string[] {
  const rows: string[] = [];
  let rest = transliterate(text).replace(/ +/g, ' ').trim();
  while (rest.length > COLUMNS) {
    const space = rest.lastIndexOf(' ', COLUMNS);
    const end = space > 0 ? space : COLUMNS;
    rows.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return [...rows, rest];
}

/** Exactly `count` rows. */
export function wrapInto(text: string, count: number): string[] {
  const rows = wrap(text);
  return Array.from({ length: count }, (_, index) =>
    index < count - 1 ? (rows[index] ?? '') : cut(rows.slice(index).join(' ')),
  );
}

export const capitalise = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** "59:07", and from 100 minutes "2h05": five columns for anything under four days. */
export function shortClock(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  const pad = (part: number): string => String(Math.floor(part % 60)).padStart(2, '0');
  return minutes < 100 ? `${minutes}:${pad(seconds)}` : `${Math.floor(minutes / 60)}h${pad(minutes)}`;
}
