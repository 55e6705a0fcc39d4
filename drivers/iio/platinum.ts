// The curve of a platinum resistance probe, by IEC 60751. Its term for below 0 °C is left out: 0.01 °C at -40 °C.
const A = 3.9083e-3;
const B = -5.775e-7;

/** `ratio` is the resistance over that at 0 °C. */
export const platinumCelsius = (ratio: number): number => (-A + Math.sqrt(A * A - 4 * B * (1 - ratio))) / (2 * B);
