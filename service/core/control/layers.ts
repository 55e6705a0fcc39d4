import { at } from './belief.js';
import { STEP } from './kettle.js';

/** One step of wort down through a bed's layers, which it takes `seconds` to pass. Returns the last layer. */
export function percolate(layers: Float64Array, wort: number, seconds: number): number {
  const share = (STEP * layers.length) / seconds;
  for (let i = layers.length - 1; i >= 0; i--) {
    layers[i] = at(layers, i) + share * ((i > 0 ? at(layers, i - 1) : wort) - at(layers, i));
  }
  return at(layers, layers.length - 1);
}
