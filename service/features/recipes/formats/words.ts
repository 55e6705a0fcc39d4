// What the words in a file mean: an ingredient's use, a fermentable's type, a mash step's type.
import { isObject } from '../../../core/units/plain.js';
import { mendDoubleEncoding } from '../../../text/decode.js';
import { tidyName } from '../recipe.js';
import type { MashStep, RecipeAddition } from '../recipe.js';

/** A value as the file has it: a number, text, or `{ value, unit }`. */
export type Raw = unknown;
export type Fields = Record<string, unknown>;
export type Use = RecipeAddition['use'] | 'flame-out' | 'later';
export type FermentableKind = 'grain' | 'extract' | 'sugar' | 'fruit' | 'other';

const USES: [Use, RegExp][] = [
  ['boil', /^(boil|boiling|kettle|bittering|late(boil|addition|extract)?)$/],
  ['stand', /^(aroma|whirlpool|hopstand|steep|hopback|aromahopstand|aromawhirlpool|steepwhirlpool)$/],
  ['flame-out', /^(flameout|knockout)$/],
  ['first-wort', /^(firstwort(hops?)?|fwh)$/],
  ['mash', /^mash$/],
  ['sparge', /^sparge$/],
  ['later', /^(dry|primary|secondary|tertiary|ferment|bottl|keg|packag|condition)/],
];
const FERMENTABLE_TYPES: [FermentableKind, RegExp][] = [
  ['extract', /extract/],
  ['sugar', /sugar|honey|syrup/],
  ['fruit', /juice|fruit/],
  ['other', /other/],
  ['grain', /grain|malt|adjunct|raw|flake/],
];
/** In this order, because honey malt is grain and malt extract is not. */
const FERMENTABLE_NAMES: [FermentableKind, RegExp][] = [
  ['extract', /extra[ck]t|\b[dl]me\b|spraymalt|trockenmalz/],
  ['sugar', /syrup|sirup|malto.?dextrin/],
  ['grain', /mal[tz]|hulls|spelzen|flake|flocken/],
  ['sugar', /sugar|zucker|honey|honig|candi|kandis|la[ck]tose|dextrose|glu[ck]ose|molasses|treacle/],
  ['fruit', /pur[eé]e|püree|juice|saft\b/],
];
const STEP_TYPES: [MashStep['kind'], RegExp][] = [
  ['sparge', /sparge/],
  ['drain', /drain/],
  ['sour-mash', /sour.*mash/],
  ['sour-wort', /sour/],
  ['decoction', /decoct/],
  ['infusion', /infus|strike/],
  ['temperature', /temp|direct|heat/],
  ['mash-out', /mash.?out/],
];

export const objectOf = (value: unknown): Fields => (isObject(value) ? value : {});
export const textOf = (value: Raw): string =>
  typeof value === 'string' || typeof value === 'number' ? tidyName(mendDoubleEncoding(String(value))) : '';
export const isTrue = (value: Raw): boolean => value === true || /^(true|yes|1)$/i.test(textOf(value));
export const isBlank = (value: Raw): boolean =>
  value === undefined ||
  value === null ||
  (typeof value === 'string' && /^(|-|null|nil|none|nan|undefined)$/i.test(value.trim()));

const lowered = (word: Raw): string => textOf(word).normalize('NFKC').toLowerCase();
const lookUp = <Meaning>(table: [Meaning, RegExp][], text: string): Meaning | undefined =>
  table.find(([, pattern]) => pattern.test(text))?.[0];

export const useOf = (word: Raw): Use | undefined =>
  lookUp(
    USES,
    lowered(word)
      .replace(/[^a-z]/g, '')
      .replace(/^addto/, ''),
  );
export const stepKindOf = (type: Raw): MashStep['kind'] => lookUp(STEP_TYPES, lowered(type));
export const kindByType = (type: Raw): FermentableKind | undefined => lookUp(FERMENTABLE_TYPES, lowered(type));
export const kindByName = (name: Raw): FermentableKind | undefined => lookUp(FERMENTABLE_NAMES, lowered(name));

/** For formats that number their choices. A number beyond the list stays as it is, and so is reported as unknown. */
export const wordFor = (words: readonly string[], code: Raw): string =>
  isBlank(code) ? '' : (words[Number(textOf(code))] ?? textOf(code));
