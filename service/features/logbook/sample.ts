/** The only record without a `type`. */
export type Sample = {
  t: number;
  temperature: number | null;
  target: number | null;
  power: number;
  probes: Record<string, number | null>;
  /** Seconds since the sample before. An output that stayed off is left out. */
  on: Record<string, number>;
};
