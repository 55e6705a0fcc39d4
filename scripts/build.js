// Compiles and bundles the source, first installing the packages if they are missing.
// It goes a file at a time and checks no types, which needs little memory: `npm run typecheck` does that.
// --if-stale compiles only what is newer than its output; --dev also requires the test tools.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BUNDLE, BUNDLED, bundle } from './bundle.js';

const SOURCES = ['service', 'broker', 'drivers', 'homeassistant'];
const PUBLIC_TYPES = 'service/api/types.ts';
/** An outer npm, such as `npm pack --dry-run`, hands these down. Ours goes by package.json alone. */
const OUTER_OPTIONS = ['global', 'location', 'dry_run', 'allow_scripts'];

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args) {
  // Standard output belongs to whatever runs after the build.
  const { status } = spawnSync(command, args, { stdio: ['ignore', process.stderr, process.stderr] });
  if (status !== 0) process.exit(status ?? 1);
}

const within = (folder) => [folder, ...readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`)];

const outputOf = (source, ending = '.js') => `dist/${source.slice(0, -'.ts'.length)}${ending}`;
const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;

function sourcesToCompile() {
  const sources = SOURCES.flatMap(within).filter((file) => file.endsWith('.ts'));
  const all = !process.argv.includes('--if-stale');
  const stale = sources.filter((source) => all || changedAt(source) > changedAt(outputOf(source)));
  // The bundle takes the place of its module, and holds packages too.
  const isBundleStale = stale.length > 0 || changedAt('package-lock.json') > changedAt(outputOf(BUNDLED));
  return isBundleStale ? [...new Set([...stale, BUNDLED])] : [];
}

async function compile(sources) {
  const { default: ts } = await import('typescript');
  const { target, verbatimModuleSyntax } = JSON.parse(readFileSync('tsconfig.json', 'utf8')).compilerOptions;
  const write = (source, ending, transpile) => {
    // Node keeps a module's text in memory for as long as it runs.
    const compilerOptions = { target, verbatimModuleSyntax, module: 'ESNext', removeComments: ending === '.js' };
    const options = { fileName: source, compilerOptions, reportDiagnostics: true };
    const { outputText, diagnostics } = transpile(readFileSync(source, 'utf8'), options);
    if (diagnostics.length > 0) {
      console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
      process.exit(1);
    }
    mkdirSync(dirname(outputOf(source)), { recursive: true });
    writeFileSync(outputOf(source, ending), outputText);
  };
  for (const source of sources) {
    if (source === PUBLIC_TYPES) write(source, '.d.ts', ts.transpileDeclaration);
    write(source, '.js', ts.transpileModule);
  }
}

/** A command that was removed would live on. */
function removeOrphans() {
  for (const file of within('dist')) {
    const [, source] = /^dist\/(.*)\.(?:js|d\.ts)$/.exec(file) ?? [];
    if (source && !file.startsWith(`${BUNDLE}/`) && !existsSync(`${source}.ts`)) rmSync(file);
  }
}

/**
 * To install globally from a git URL, npm prepares a temporary clone, and in doing so swaps the folder that it is
 * unpacking into for a link to that clone. It would report success, and leave a command that does not run.
 */
function isLinkedToClone() {
  const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global_prefix: prefix } = process.env;
  const folder = `${prefix}/lib/node_modules/kettled`;
  return fromGit && existsSync(folder) && realpathSync(folder) === process.cwd();
}

const least = JSON.parse(readFileSync('package.json', 'utf8')).engines.node.replace('>=', '');
if (process.versions.node.localeCompare(least, 'en', { numeric: true }) < 0) {
  console.error(
    `This is Node ${process.versions.node}, and kettled needs ${least} or later: docs/install.md shows how to get it.`,
  );
  process.exit(1);
}
if (isLinkedToClone()) {
  console.error(
    'npm cannot install kettled globally from a git URL. Run "npm pack URL", and install the file it makes.',
  );
  process.exit(1);
}
const needed = [
  'aedes',
  ...(sourcesToCompile().length > 0 ? ['typescript', 'esbuild'] : []),
  ...(process.argv.includes('--dev') ? ['tap'] : []),
];
if (!needed.every((name) => existsSync(`node_modules/${name}/package.json`))) {
  console.error('Installing packages…');
  for (const option of OUTER_OPTIONS) delete process.env[`npm_config_${option}`];
  run('npm', ['ci', '--include=dev', '--loglevel=error']);
}
// Asked afresh, since installing ends with a build.
const sources = sourcesToCompile();
if (sources.length > 0) {
  console.error('Building…');
  await compile(sources);
  removeOrphans();
  await bundle();
  chmodSync('dist/service/cli/main.js', 0o755);
}
