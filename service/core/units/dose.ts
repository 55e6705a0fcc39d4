// Doses that are not weights, from the units that recipes and people write.
import type { Amount } from '../../api/types.js';
import { readQuantity } from './quantity.js';
import { round } from './temperature.js';

const KEPT_UNITS: [Amount['unit'], RegExp][] = [
  ['tsp', /^(tsps?|teaspoons?|tl)$/],
  ['tbsp', /^(tbsps?|tbs|tablespoons?|el)$/],
  ['item', /^(1|items?|each|ea|units?|pkgs?|packs?|packets?|pieces?|pcs?|tablets?|tabs?|stk|st(ü|ue)ck)$/],
];

/** Spoons and counts stay as they are, and other volumes become millilitres. Null for any other unit. */
export function amountOf(value: number, unit: string): Amount | null {
  const word = unit.toLowerCase().replace(/[\s.]/g, '');
  const kept = KEPT_UNITS.find(([, pattern]) => pattern.test(word))?.[0];
  if (kept) return { value: round(value, 3), unit: kept };
  const litres = word === '' ? null : readQuantity(value, 'litres', word);
  return litres === null ? null : { value: round(litres * 1000, 2), unit: 'ml' };
}
