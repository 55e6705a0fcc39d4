// What is kept of a kettle between runs.
import * as z from 'zod';
import { ELEMENTS } from '../settings/schema.js';

/** °C a second: 0.1 to 15 °C a minute. Beyond these it is not a heated kettle with liquid in it. */
export const SLOWEST_RATE = 0.1 / 60;
export const FASTEST_RATE = 15 / 60;
export const GREATEST_LOSS = 0.1;

const schema = z.object({
  version: z.literal(1),
  elements: z.enum(ELEMENTS),
  rate: z.number().min(SLOWEST_RATE).max(FASTEST_RATE),
  loss: z.number().min(0).max(GREATEST_LOSS),
  lag: z.number().min(5).max(400),
  /** False from the start of a brew until the rate has been measured again. */
  sameVolume: z.boolean(),
  /** Absent unless one probe has found that the mash is not mixed: a pump works a malt pipe, or nothing stirs a bag. */
  mash: z.enum(['pipe', 'bag']).optional(),
  /** It is of a tube or a tank together with its tun. */
  apart: z.literal(true).optional(),
});

export type Memory = z.infer<typeof schema>;
export type Mash = NonNullable<Memory['mash']>;

/** Null for anything that is not a memory, or is one from another kind of rig: the kettle is then learnt afresh. */
export function parseMemory(data: unknown, apart = false): Memory | null {
  const memory = schema.safeParse(data).data;
  return memory && (memory.apart ?? false) === apart ? memory : null;
}
