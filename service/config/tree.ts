// YAML, from the file or a variable, as a tree whose keys are spelt as the schema spells them.
import { dirname, resolve } from 'node:path';
import type { Pair, Scalar, YAMLError, YAMLMap } from 'yaml';
import * as z from 'zod';
import { isObject } from '../core/units/plain.js';
import { NOT_UNICODE, UNDECODED, readSecret, readText } from './file.js';
import { configSchema } from './schema.js';
import { respell } from './spellings.js';
import { keysOf, schemaAt, squash, unwrap } from './walk.js';
import { loadYaml } from './yaml.js';

const MOST_VALUES = 10_000;
const DEEPEST = 12;
const SECRET_TAG = '!file';

/** The parser's own message would quote the line, which may hold a password. */
const NOT_YAML = 'this is not YAML: write "key: value", close each quote and bracket, and quote a value with odd signs';

const YAML_FIXES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'it is indented with a tab: use spaces',
  MULTIPLE_DOCS: 'a second document starts here: remove the ---',
  BAD_INDENT: 'the indentation or a bracket is wrong: line up the keys of a section, and close each { and [',
  BLOCK_AS_IMPLICIT_KEY: 'check the indentation here and on the next line, and quote a value that holds ": "',
  TAG_RESOLVE_FAILED: 'a value that starts with ! needs quotes',
};

export class NotYaml extends Error {}

interface Origin {
  /** Names a line, to start a message with. */
  where(line: number): string;
  /** What the path of a secret is relative to. */
  folder: string;
  /** The key that the text is the value of. */
  at?: string[];
  wanted?: readonly string[];
}

/** In { braces } YAML ends a value at any comma, so that 2,5 arrives as the value 2 and a key 5. */
function rejoinCommas({ flow, items }: YAMLMap, text: string): Pair[] {
  const { Scalar, isScalar } = loadYaml();
  const pairs: Pair[] = [];
  for (const pair of items) {
    const [last, after] = [pairs.at(-1), pair.key];
    const before = last?.value;
    if (flow && last && pair.value === null && isScalar(before) && before.range && isScalar(after) && after.range) {
      const whole = text.slice(before.range[0], after.range[1]);
      if (/^[+-]?\d+,\d/.test(whole)) {
        last.value = Object.assign(new Scalar(whole), {
          source: whole,
          range: [before.range[0], ...after.range.slice(1)],
        });
        continue;
      }
    }
    pairs.push(pair);
  }
  return pairs;
}

function scalarValue({ value, source }: Scalar, keys: string[]): unknown {
  const schema = schemaAt(configSchema, keys);
  // Where text is wanted, 007 stays 007. So does 3.000 anywhere, for a message to quote it as it was typed.
  const isKept = (schema && unwrap(schema) instanceof z.ZodString) || /^\d+\.\d{3}$/.test(source ?? '');
  return isKept ? (source ?? value) : respell(value, schema);
}

/** A key with no value counts as absent. `lines` has the line of each dotted key. */
export function readYaml(
  typed: string,
  { where, folder, at = [], wanted }: Origin,
): { value: unknown; lines: Map<string, number>; firstLine: number } {
  const { LineCounter, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } = loadYaml();
  const lineCounter = new LineCounter();
  // Text pasted from a web page often has no-break spaces.
  const text = typed.replaceAll('\u00a0', ' ');
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
    customTags: [{ tag: SECRET_TAG, resolve: (name: string) => name }],
  });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const lineOf = (node: unknown): number => lineAt(isNode(node) ? (node.range?.[0] ?? 0) : 0);
  const refusal = (node: unknown, problem: string): Error => new Error(`${where(lineOf(node))}: ${problem}.`);

  const [error] = [...document.errors, ...document.warnings];
  // The parser may point at the comments before the line that is at fault.
  const pastComments = (from: number): number =>
    from + (/^\s*(#.*\n\s*)+(?=\S)/.exec(text.slice(from))?.[0].length ?? 0);
  if (error) throw new NotYaml(`${where(lineAt(pastComments(error.pos[0])))}: ${YAML_FIXES[error.code] ?? NOT_YAML}.`);

  const lines = new Map<string, number>();
  let values = 0;

  const convertMap = (map: YAMLMap, keys: string[]): Record<string, unknown> => {
    const known = keysOf(schemaAt(configSchema, keys));
    const spellings = new Map<string, string>();
    const entries = rejoinCommas(map, text).flatMap(({ key, value }): [string, unknown][] => {
      const spelling = isScalar(key) ? (key.source ?? String(key.value)) : String(key);
      if (spelling === '__proto__') throw refusal(key, `${spelling} is a reserved word: choose another`);
      // A name of the user's own, such as a probe's, is not among the known keys, and so stays as it was typed.
      const name = known.find((one) => squash(one) === squash(spelling)) ?? spelling;
      const earlier = spellings.get(name);
      if (earlier !== undefined) {
        throw refusal(
          key,
          `this key is given twice${earlier === spelling ? '' : `, as ${earlier} and ${spelling}`}: remove one`,
        );
      }
      spellings.set(name, spelling);
      if (keys.length === 0 && wanted && !wanted.includes(name)) return [];
      const here = [...keys, name];
      lines.set(here.join('.'), lineOf(key));
      const converted = convert(value, here);
      if (converted !== null) return [[name, converted]];
      // An empty output or input is kept, to be refused: a float switch must not vanish without a word.
      const isDevice = keys.length === 1 && ['probes', 'outputs', 'inputs'].includes(keys[0] ?? '');
      return isDevice || !schemaAt(configSchema, here) ? [[name, {}]] : [];
    });
    return Object.fromEntries(entries);
  };

  const convert = (node: unknown, keys: string[]): unknown => {
    if (++values > MOST_VALUES || keys.length > DEEPEST) throw refusal(node, 'this is nested too deeply');
    if (isAlias(node)) {
      const target = node.resolve(document);
      if (!target) throw refusal(node, 'a value that starts with * needs quotes');
      return convert(target, keys);
    }
    if (isSeq(node)) {
      return node.items.map((item, index) => {
        lines.set([...keys, index].join('.'), lineOf(item));
        return convert(item, [...keys, String(index)]);
      });
    }
    if (isMap(node)) return convertMap(node, keys);
    if (!isScalar(node) || node.value === null) return null;
    if (node.source?.includes(UNDECODED)) throw refusal(node, NOT_UNICODE);
    if (node.tag === SECRET_TAG) return readSecret(resolve(folder, String(node.value)), where(lineOf(node)));
    return scalarValue(node, keys);
  };

  return { value: convert(document.contents, at), lines, firstLine: lineOf(document.contents) };
}

/** Sections other than `wanted` are left out, and their secrets unread. */
export function readConfigFile(
  path: string,
  wanted?: readonly string[],
): { tree: Record<string, unknown>; lines: Map<string, number> } {
  const where = (line: number): string => `${path} line ${line}`;
  const { value, lines, firstLine } = readYaml(readText(path), { where, folder: dirname(path), wanted });
  const tree = value ?? {};
  if (isObject(tree)) return { tree, lines };
  throw new Error(`${where(firstLine)}: a config is made of "key: value" lines; \`kettled init\` writes one.`);
}
