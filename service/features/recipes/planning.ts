import type { Measures } from '../../core/units/measures.js';

/** How the parts of a plan speak to the brewer. */
export interface Planning {
  warn: (text: string) => void;
  /** A temperature in the display unit. */
  degrees: (celsius: number) => string;
  measures: Measures;
  /** A volume and a weight in those measures. */
  volume: (litres: number) => string;
  weight: (grams: number) => string;
}
