// Folds `kettled run` and all that it imports into a few files, in place of its one. Node takes half as long to load
// them as the hundreds of modules, and keeps less in memory. Every other command, and the guard, load the modules.
import { readFile } from 'node:fs/promises';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

export const BUNDLED = 'service/cli/commands/run.ts';
export const BUNDLE = 'dist/bundle';
const ENTRY = 'dist/service/cli/commands/run.js';

/** Shared with the program that loads the command, or seldom needed. */
const LEFT_OUT = ['commander', 'pino-pretty', 'ws'];
/** The CommonJS packages ask for Node's own modules with it. */
const REQUIRE = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url);`;

/** A module finds its files and child programs from its own place in dist. */
const keepPlaces = {
  name: 'keep-places',
  setup(build) {
    build.onLoad({ filter: /\.js$/ }, async ({ path }) => {
      if (relative('dist', path).startsWith('..')) return undefined;
      const place = `new URL(${JSON.stringify(relative(BUNDLE, path))}, import.meta.url).href`;
      return { contents: (await readFile(path, 'utf8')).replaceAll('import.meta.url', place) };
    });
  },
};

export async function bundle() {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    entryPoints: [ENTRY],
    outdir: BUNDLE,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    external: LEFT_OUT,
    banner: { js: REQUIRE },
    plugins: [keepPlaces],
    write: false,
    logLevel: 'warning',
  });
  rmSync(BUNDLE, { recursive: true, force: true });
  mkdirSync(BUNDLE);
  for (const { path, contents } of outputFiles) writeFileSync(path, contents);
  writeFileSync(ENTRY, `export * from '${relative(dirname(ENTRY), resolve(BUNDLE, 'run.js'))}';\n`);
}
