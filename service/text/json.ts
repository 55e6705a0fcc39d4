import { Refusal, messageOf } from '../api/errors.js';
import { RECIPE_LIMITS, cutShort, tooDeep } from './limits.js';

/** Checks the limits before a parser builds anything. `keys` lets a caller notice a key that was given twice. */
export function surveyJson(text: string): { complete: boolean; keys: number } {
  let [depth, containers, keys, quoted] = [0, 0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') quoted = !quoted;
    else if (quoted) at += character === '\\' ? 1 : 0;
    else if (character === ':') keys++;
    else if (character === '}' || character === ']') depth--;
    else if (character === '{' || character === '[') {
      if (++depth > RECIPE_LIMITS.depth) throw tooDeep();
      containers++;
    }
  }
  if (containers > RECIPE_LIMITS.jsonContainers) {
    const limit = RECIPE_LIMITS.jsonContainers;
    throw new Refusal(
      'too-large',
      `The JSON has more than the limit of ${limit} objects: export fewer recipes at a time.`,
    );
  }
  return { complete: depth <= 0 && !quoted, keys };
}

/** Exporters leave raw line ends and other control characters in their notes. NUL is not one: it marks a damaged file. */
function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!messageOf(error).includes('control character')) throw error;
    // eslint-disable-next-line no-control-regex -- these are the characters that JSON forbids
    return JSON.parse(text.replace(/[\x01-\x1f]/g, ' '));
  }
}

export function parseJson(text: string): unknown {
  const { complete } = surveyJson(text);
  try {
    return parseLeniently(text);
  } catch (error) {
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? NaN);
    const beforeTheEnd = position < text.trimEnd().length;
    if (!complete && !beforeTheEnd) throw cutShort('JSON');
    const place = beforeTheEnd ? ` at line ${text.slice(0, position).split(/\r\n?|\n/).length}` : '';
    const fault = messageOf(error)
      .replace(/ in JSON at .*| is not valid JSON/s, '')
      .replace(/[\s\p{Cc}]+/gu, ' ');
    throw new Refusal('invalid', `The JSON is damaged${place} (${fault}): mend it, or export it again.`);
  }
}
