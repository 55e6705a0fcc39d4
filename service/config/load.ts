// Flags beat the environment, which beats the file.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { isObject } from '../core/units/plain.js';
import { readEnvironment } from './environment.js';
import type { Override } from './environment.js';
import { readSecret } from './file.js';
import { describeIssues, findClashes } from './problems.js';
import type { Problem } from './problems.js';
import { findMisfits } from './rigs.js';
import { configSchema } from './schema.js';
import type { Config, ConfigFile } from './schema.js';
import { readConfigFile } from './tree.js';
import { setAt, valueAt } from './walk.js';

export const CONFIG_PLACES = ['kettled.yaml', '/etc/kettled/kettled.yaml'] as const;
const MOST_PROBLEMS_LISTED = 8;
const PATH_KEYS = [
  'data',
  'recipes.watch',
  'oneWire.devices',
  'iio.devices',
  'mqtt.passwordFile',
  'brewfather.apiKeyFile',
  'mqtt.ca',
  'mqtt.tls.cert',
  'mqtt.tls.key',
];
/** Two ways of giving one value: an override of either takes the other away. */
const RIVALS = new Map([
  ['mqtt.password', 'mqtt.passwordFile'],
  ['mqtt.passwordFile', 'mqtt.password'],
  ['brewfather.apiKey', 'brewfather.apiKeyFile'],
  ['brewfather.apiKeyFile', 'brewfather.apiKey'],
]);
const CLIENT_SECTIONS = ['id', 'name', 'data', 'mqtt'];

export interface ConfigFlags {
  config?: string;
  data?: string;
  id?: string;
  host?: string;
  port?: number;
  broker?: string;
  rig?: string;
  simulate?: boolean;
}

const FLAG_KEYS = {
  data: 'data',
  id: 'id',
  host: 'mqtt.host',
  port: 'mqtt.port',
  broker: 'mqtt.url',
  rig: 'rig',
} as const;

/** One line for each problem. `usage` is true when a flag is at fault. */
export class ConfigError extends Error {
  readonly usage: boolean;

  constructor(
    readonly problems: Problem[],
    locate: Config['locate'],
  ) {
    const lines = problems.map(({ key, text }) => `${locate(key)}: ${text}`);
    const more = lines.length - MOST_PROBLEMS_LISTED;
    super([...lines.slice(0, MOST_PROBLEMS_LISTED), ...(more > 0 ? [`…and ${more} more.`] : [])].join('\n'));
    this.usage = lines.some((line) => line.startsWith('--'));
  }
}

function findFile(flags: ConfigFlags, env: NodeJS.ProcessEnv): string | null {
  const named = flags.config ?? (env.KETTLED_CONFIG || undefined);
  const file = named ?? (flags.simulate ? undefined : CONFIG_PLACES.find((place) => existsSync(place)));
  return file === undefined ? null : resolve(file);
}

function defaultData(env: NodeJS.ProcessEnv): string {
  const base = env.XDG_DATA_HOME;
  return join(base && isAbsolute(base) ? base : join(homedir(), '.local/share'), 'kettled');
}

/** The file, the environment and the flags as one tree, not yet checked. */
interface Gathered extends Pick<Config, 'file' | 'simulate' | 'locate'> {
  tree: Record<string, unknown>;
}

function gather(flags: ConfigFlags, sections: readonly string[] | undefined, env: NodeJS.ProcessEnv): Gathered {
  const file = findFile(flags, env);
  const { tree, lines } = file ? readConfigFile(file, sections) : { tree: {}, lines: new Map<string, number>() };
  const overrides: Override[] = readEnvironment(env, tree, sections);
  for (const [flag, key] of Object.entries(FLAG_KEYS)) {
    const value = flags[flag as keyof typeof FLAG_KEYS];
    if (value !== undefined) overrides.push({ path: key.split('.'), value, source: `--${flag}` });
  }
  for (const { path, value } of overrides) {
    const rival = RIVALS.get(path.join('.'));
    if (rival) setAt(tree, rival.split('.'), undefined);
    setAt(tree, path, value);
  }

  const overrideOf = (key: string): Override | undefined =>
    overrides.findLast(({ path }) => `${key}.`.startsWith(`${path.join('.')}.`));
  const locate = (key: string): string => {
    const given = overrideOf(key)?.source ?? (lines.has(key) ? `${file} line ${lines.get(key)}` : undefined);
    const within = overrides.find(({ path }) => path.join('.').startsWith(`${key}.`))?.source;
    return given ?? within ?? (key.includes('.') ? locate(key.replace(/\.[^.]*$/, '')) : (file ?? 'config'));
  };
  for (const key of PATH_KEYS) {
    const path = valueAt(tree, key.split('.'));
    if (typeof path !== 'string' || path === '') continue;
    const base = file && !overrideOf(key) ? dirname(file) : '';
    setAt(tree, key.split('.'), resolve(base, path.replace(/^~(?=\/|$)/, homedir)));
  }
  const simulate = flags.simulate ?? false;
  tree.data ??= defaultData(env);
  // A rehearsal must not touch the real kettle's settings, unless it is sent there.
  if (simulate && !overrideOf('data') && tree.data !== '' && typeof tree.data === 'string') tree.data += '-simulate';
  return { tree, file, simulate, locate };
}

function readAccount({ brewfather }: ConfigFile, locate: Config['locate']): Config['brewfather'] {
  if (!brewfather) return undefined;
  const { apiKey, apiKeyFile = '', ...rest } = brewfather;
  return { ...rest, apiKey: apiKey ?? readSecret(apiKeyFile, locate('brewfather.apiKeyFile')).trim() };
}

function validate({ tree, file, simulate, locate }: Gathered): Config {
  const result = configSchema.safeParse(tree, { reportInput: true });
  if (!result.success) throw new ConfigError(describeIssues(result.error.issues), locate);
  const parsed = result.data;
  const clashes = findClashes(parsed, locate);
  if (clashes.length > 0) throw new ConfigError(clashes, locate);
  return {
    ...parsed,
    name: parsed.name ?? parsed.id.replace(/^./, (first) => first.toUpperCase()),
    brewfather: readAccount(parsed, locate),
    ...(simulate && { probes: {}, outputs: {}, inputs: {}, panel: { lcd: null } }),
    simulate,
    file,
    locate,
  };
}

/** Reads only the `sections` named, so that a mistake elsewhere in the file does not stand in the way. */
export const loadSections = (flags: ConfigFlags, sections?: readonly string[], env = process.env): Config =>
  validate(gather(flags, sections, env));

/** For switching off: an output with a mistake is left out and reported, and the others can still be reached. */
export function loadSoundOutputs(flags: ConfigFlags, env = process.env): { config: Config; mistakes: string[] } {
  const gathered = gather(flags, ['outputs', 'gpio'], env);
  const mistakes: string[] = [];
  for (;;) {
    try {
      return { config: validate(gathered), mistakes };
    } catch (error) {
      const { outputs } = gathered.tree;
      if (!(error instanceof ConfigError) || !isObject(outputs)) throw error;
      const isFaulty = (name: string): boolean =>
        error.problems.some(({ key }) => `${key}.`.startsWith(`outputs.${name}.`));
      if (!Object.keys(outputs).some(isFaulty)) throw error;
      gathered.tree.outputs = Object.fromEntries(Object.entries(outputs).filter(([name]) => !isFaulty(name)));
      mistakes.push(error.message);
    }
  }
}

/** Without `simulate`, the config of a controller must describe a real kettle. */
function forController(config: Config): Config {
  if (config.simulate) return config;
  if (config.file === null && Object.keys(config.outputs).length === 0) {
    throw new Error(
      `There is no ./${CONFIG_PLACES.join(' or ')}: write one with \`kettled init\`, name one with --config, or try kettled without hardware with --simulate.`,
    );
  }
  const text = 'outputs.primary is missing: say where the heater is, such as "primary: { gpio: 17 }" under "outputs:".';
  const problems = [...(config.outputs.primary ? [] : [{ key: 'outputs', text }]), ...findMisfits(config)];
  if (problems.length > 0) throw new ConfigError(problems, config.locate);
  return config;
}

export const loadConfig = (flags: ConfigFlags, env = process.env): Config =>
  forController(loadSections(flags, undefined, env));

/** For a controller that is set up by a form, with no file, flags or variables. */
export const configFromTree = (given: Omit<Gathered, 'file'>): Config =>
  forController(validate({ ...given, file: null }));

/** Enough to find a running kettled and its data. It needs no file, and ignores the wiring in one. */
export function loadClientConfig(flags: ConfigFlags, env = process.env): Config {
  const config = loadSections(flags, CLIENT_SECTIONS, env);
  const isDirect = flags.broker === undefined && (flags.host !== undefined || flags.port !== undefined);
  return isDirect ? { ...config, mqtt: { ...config.mqtt, url: undefined } } : config;
}
