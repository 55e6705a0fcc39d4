import { decodeHTMLStrict } from 'entities/decode';

const SURROGATE_REFERENCES = /&#(5[56]\d{3}|xd[89ab][\da-f]{2});&#(5[67]\d{3}|xd[c-f][\da-f]{2});/gi;
/** Kleiner Brauhelfer and some web sites escape their text twice. */
const ESCAPED_AGAIN = /&(?:amp;){1,3}(?=#?\w{1,32};)/g;

/** Reads references such as `&auml;` and `&#32;`, and leaves a bare `&` as it is. */
export function resolveEntities(text: string): string {
  if (!text.includes('&')) return text;
  // Exporters written in JavaScript escape an emoji as two halves.
  const joined = text
    .replace(ESCAPED_AGAIN, '&')
    .replace(SURROGATE_REFERENCES, (_, high: string, low: string) =>
      String.fromCharCode(Number(`0${high}`), Number(`0${low}`)),
    );
  return decodeHTMLStrict(joined);
}
