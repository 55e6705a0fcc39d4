// Apart from values.ts, so that the guard process can use these without loading the schema library.

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const hex = (address: number): string => `0x${address.toString(16)}`;
