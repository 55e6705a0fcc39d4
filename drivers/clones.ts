/** What some DS18B20 clones give after losing power, where the genuine chip gives 85 °C. */
export const CLONE_POWER_ON = 25;
const LARGEST_FALL = 5;

/** Believing it would heat a hot kettle at full power. A probe that really cools to 25 °C is seen on its way there. */
export const isFallToPowerOn = (last: number | null, celsius: number): boolean =>
  celsius === CLONE_POWER_ON && last !== null && last - celsius > LARGEST_FALL;
