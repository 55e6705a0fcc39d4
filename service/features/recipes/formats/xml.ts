// XML as exporters write it: repaired where the meaning is plain, refused where it is not.
import { SaxesParser } from 'saxes';
import { Refusal } from '../../../api/errors.js';
import { mendDoubleEncoding } from '../../../text/decode.js';
import { RECIPE_LIMITS, cutShort, tooDeep } from '../../../text/limits.js';
import { resolveEntities } from './entities.js';

export interface Element {
  tag: string;
  text: string;
  children: Element[];
}

const SLICE_LENGTH = 65_536;
const MOST_ELEMENTS_KEPT = 50 * RECIPE_LIMITS.entries;
const MOST_FAULTS_FORGIVEN = 20_000;
const LONGEST_TEXT_KEPT = 20_000;
// eslint-disable-next-line no-control-regex -- these are the characters that XML forbids
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const BARE_LESS_THAN = /<(?=[\s\d=.,-])/g;
/** Faults that leave the elements and their text in no doubt. */
const HARMLESS = /malformed comment|"]]>" is disallowed|only one root|XML declaration|duplicate attribute/;

/** The parser is shown no references, so that a bare `&` or `&auml;` passes; they are resolved afterwards. */
const repair = (slice: string): string =>
  slice.replace(FORBIDDEN, '').replaceAll('&', '&amp;').replace(BARE_LESS_THAN, '&lt;');
const undoRepair = (cdata: string): string => cdata.replaceAll('&lt;', '<').replaceAll('&amp;', '&');

function feed(parser: SaxesParser, text: string): void {
  for (let start = 0; start < text.length;) {
    // A `<` is judged by the character after it, so a slice does not end on one.
    const end = start + SLICE_LENGTH + (text[start + SLICE_LENGTH - 1] === '<' ? 1 : 0);
    parser.write(repair(text.slice(start, end)));
    start = end;
  }
}

export const childrenOf = (element: Element, tag: string): Element[] =>
  element.children.filter((child) => child.tag === tag);

/** Direct children only: EQUIPMENT has a BOIL_TIME of its own. */
export const valuesOf = (element: Element, tag: string): string[] =>
  childrenOf(element, tag).flatMap(({ text }) => mendDoubleEncoding(text).trim() || []);

/**
 * Hands over each element of `records` as it ends, holding only the `wanted` tags. Tags are compared in upper case.
 * With `nested`, a record within a record is one of its own; otherwise it is passed over.
 */
export function readElements(
  text: string,
  records: readonly string[],
  wanted: ReadonlySet<string>,
  onRecord: (element: Element) => void,
  nested = false,
): void {
  const parser = new SaxesParser();
  const open: (Element | null)[] = [];
  // For each open record, the elements that it holds.
  const counts: { kept: number }[] = [];
  let [forgiven, ended] = [0, false];

  const addText = (content: string, read: (content: string) => string): void => {
    const element = open.at(-1);
    if (!element || element.children.length > 0 || element.text.length > LONGEST_TEXT_KEPT) return;
    element.text += read(content.slice(0, LONGEST_TEXT_KEPT));
  };
  parser.on('text', (content) => addText(content, resolveEntities));
  parser.on('cdata', (content) => addText(content, undoRepair));
  parser.on('doctype', (doctype) => {
    if (!/<!ENTITY/i.test(doctype)) return;
    throw new Refusal('invalid', 'The XML declares DTD entities, which are never expanded: remove its <!DOCTYPE>.');
  });
  parser.on('opentag', ({ name }) => {
    if (open.length >= RECIPE_LIMITS.depth) throw tooDeep();
    const tag = name.slice(name.indexOf(':') + 1).toUpperCase();
    const parent = open.at(-1);
    const begins = records.includes(tag) && (nested || counts.length === 0);
    const element = begins || (parent && wanted.has(tag)) ? { tag, text: '', children: [] } : null;
    if (begins) counts.push({ kept: 0 });
    else if (element) parent?.children.push(element);
    const count = counts.at(-1);
    if (element && count && ++count.kept > MOST_ELEMENTS_KEPT) {
      throw new Refusal(
        'too-large',
        `A recipe has more than the limit of ${RECIPE_LIMITS.entries} ingredients or steps.`,
      );
    }
    open.push(element);
  });
  parser.on('closetag', () => {
    const element = open.pop();
    if (!element || !records.includes(element.tag)) return;
    counts.pop();
    onRecord(element);
  });
  parser.on('error', ({ message }) => {
    if (ended) throw cutShort('XML');
    if (HARMLESS.test(message) && ++forgiven < MOST_FAULTS_FORGIVEN) return;
    const fault = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 100);
    throw new Refusal('invalid', `The XML is damaged at line ${parser.line} (${fault}): mend it, or export it again.`);
  });

  feed(parser, text);
  ended = true;
  parser.close();
}
