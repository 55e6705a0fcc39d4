// Reads the shape of the schema, so that variables and spelling hints follow it with no second list of keys.
import * as z from 'zod';
import { isObject } from '../core/units/plain.js';

type Schema = z.core.$ZodType;

/** Two spellings of a key are the same key if they squash alike. */
export const squash = (name: string): string => name.replace(/[-_ ]/g, '').toLowerCase();

export function unwrap(schema: Schema): Schema {
  if (schema instanceof z.ZodPipe) return unwrap(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  const { innerType } = schema._zod.def as { innerType?: Schema };
  return innerType ? unwrap(innerType) : schema;
}

export function keysOf(schema: Schema | undefined): string[] {
  const inner = schema && unwrap(schema);
  return inner instanceof z.ZodObject ? Object.keys(inner.shape) : [];
}

export function schemaAt(schema: Schema | undefined, [key, ...rest]: readonly string[]): Schema | undefined {
  if (!schema || key === undefined) return schema;
  const inner = unwrap(schema);
  if (inner instanceof z.ZodRecord) return schemaAt(inner.valueType, rest);
  if (inner instanceof z.ZodArray) return schemaAt(inner.element, rest);
  return inner instanceof z.ZodObject && Object.hasOwn(inner.shape, key)
    ? schemaAt(inner.shape[key] as Schema, rest)
    : undefined;
}

export function setAt(tree: Record<string, unknown>, [key = '', ...rest]: readonly string[], value: unknown): void {
  if (rest.length === 0) tree[key] = value;
  else {
    const branch = Object.hasOwn(tree, key) && tree[key];
    setAt((tree[key] = typeof branch === 'object' && branch ? (branch as Record<string, unknown>) : {}), rest, value);
  }
}

export function valueAt(tree: unknown, [key, ...rest]: readonly string[]): unknown {
  if (key === undefined) return tree;
  return isObject(tree) && Object.hasOwn(tree, key) ? valueAt(tree[key], rest) : undefined;
}
