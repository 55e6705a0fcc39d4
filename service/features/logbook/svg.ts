// Just enough SVG for the chart. Every piece of text goes through `text`, which escapes it.
import { round } from '../../core/units/temperature.js';
import { plain } from './words.js';

type Attributes = Record<string, string | number>;
export type XY = [x: number, y: number];

export function tag(name: string, attributes: Attributes, content?: string): string {
  const list = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? round(value, 1) : value}"`,
  );
  return `<${name}${list.join('')}${content === undefined ? '/>' : `>${content}</${name}>`}`;
}

export const escape = (words: string): string => plain(words).replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export const text = (x: number, y: number, words: string, attributes: Attributes = {}): string =>
  tag('text', { x, y, ...attributes }, escape(words));

export const rect = (x: number, y: number, width: number, height: number, fill: string): string =>
  tag('rect', { x, y, width, height, fill });

/** Null lifts the pen. */
export function path(points: (XY | null)[], attributes: Attributes): string {
  const steps = points.map((point, at) =>
    point ? `${points[at - 1] ? 'L' : 'M'}${round(point[0], 1)} ${round(point[1], 1)}` : '',
  );
  return points.some(Boolean) ? tag('path', { d: steps.join(''), fill: 'none', ...attributes }) : '';
}

function letterWidth(letter: string): number {
  if ((letter.codePointAt(0) ?? 0) >= 0x2e80 || /[MW@]/.test(letter)) return 1;
  if (/[\s.,:;!'()ijlrtf-]/.test(letter)) return 0.34;
  return /[\p{Lu}mw]/u.test(letter) ? 0.75 : 0.58;
}

/** An estimate on the wide side: the viewer's font is not known here. */
export const textWidth = (words: string, size: number): number =>
  [...words].reduce((sum, letter) => sum + letterWidth(letter) * size, 0);

export function fit(words: string, size: number, width: number): string {
  if (textWidth(words, size) <= width) return words;
  let room = width - size;
  return `${[...words]
    .filter((letter) => (room -= letterWidth(letter) * size) >= 0)
    .join('')
    .trimEnd()}…`;
}
