import * as z from 'zod';

/** Safe as a topic level, a file name and one part of a dotted setting path. */
export function nameValue(longest: number): z.ZodType<string> {
  const error = `must be 1 to ${longest} letters (a to z), digits, - or _, starting with a letter or digit`;
  return z
    .string({ error })
    .regex(new RegExp(`^[a-z0-9][\\w-]{0,${longest - 1}}$`, 'i'), { error })
    .refine((name) => !(name in Object.prototype), { error: 'is a reserved word: choose another' });
}

// A name of digits alone would change places in an object, and "null" or "none" reads as no probe in a setting.
export const probeName = nameValue(32).refine((name) => !/^(\d+|null|none)$/i.test(name), {
  error: 'cannot be a number, "null" or "none": use a word such as kettle',
});

const TOPIC_ERROR = 'must be an MQTT topic, without + or #';
export const topicValue = z.string({ error: TOPIC_ERROR }).regex(/^[^+#\p{Cc}]{1,256}$/u, { error: TOPIC_ERROR });

export const payloadValue = z.string({ error: 'must be text' }).max(1024, { error: 'must be under 1 kB' });

const PATH_ERROR = 'must be a path';
export const pathValue = z.string({ error: PATH_ERROR }).regex(/^[^\0]+$/, { error: PATH_ERROR });

const ADDRESS_ERROR = 'must be an I2C address from 0x20 to 0x27 or 0x38 to 0x3f, written with its 0x';
export const expanderAddress = z.preprocess(
  (value) => (typeof value === 'string' && /^0x[\da-f]+$/i.test(value) ? Number(value) : value),
  z.int({ error: ADDRESS_ERROR }).refine((address) => [0x20, 0x38].includes(address - (address % 8)), {
    error: ADDRESS_ERROR,
  }),
);

export const SECTION = { error: 'must hold keys of its own, indented beneath it or in { braces }' };
