// Users' text on its way into Home Assistant, where it must stay text.

const LONGEST_STATE = 255;
const LIST_BYTES = 12_000;
/** Home Assistant reads these as the lack of a state. An invisible word joiner after one makes it a word again. */
const RESERVED = ['none', 'unknown', 'unavailable'];
const WORD_JOINER = '\u2060';

export function clip(text: string, length = LONGEST_STATE): string {
  const characters = Array.from(text.replace(/\s+/g, ' '));
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** As many of the rows as Home Assistant's recorder takes in one entity's attributes, and then a row to say so. */
export function fitted<Row>(rows: readonly Row[], asRow: (text: string) => Row): Row[] {
  let bytes = 0;
  const kept = rows.filter((row) => (bytes += Buffer.byteLength(JSON.stringify(row)) + 1) <= LIST_BYTES);
  return kept.length < rows.length ? [...kept, asRow(`and ${rows.length - kept.length} more`)] : kept;
}

/** A Jinja string with everything escaped that could end it, or be read as markup. */
export function literal(text: string): string {
  const escape = (character: string): string => `\\U${(character.codePointAt(0) ?? 0).toString(16).padStart(8, '0')}`;
  return `'${text.replace(/[^\w .()-]/gu, escape)}'`;
}

/** A name as an option of a select. */
export const asOption = (name: string): string => (RESERVED.includes(name.toLowerCase()) ? name + WORD_JOINER : name);

const list = (words: string[]): string => `[${words.map(literal).join(', ')}]`;

/** Jinja for the name behind the option that was chosen. */
export const CHOSEN_NAME = `(value[:-1] if value | lower in ${list(RESERVED.map(asOption))} else value)`;

const setOption = (name: string): string =>
  `{% set name = ${name} %}` +
  `{% set option = name ~ ${literal(WORD_JOINER)} if name is string and name | lower in ${list(RESERVED)} else name %}`;

/** A template that shows the name that a Jinja expression gives. */
export const nameTemplate = (name: string): string => `${setOption(name)}{{ option }}`;

/** The same for a select. Its options and its state travel apart, and a state that is not offered is an error. */
export const optionTemplate = (name: string): string =>
  `${setOption(name)}{{ option if option in this.attributes.get('options', []) else None }}`;
