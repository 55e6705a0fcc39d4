import { createRequire } from 'node:module';

// The path is relative to the compiled file in dist/.
export const VERSION = (createRequire(import.meta.url)('../../../package.json') as { version: string }).version;
