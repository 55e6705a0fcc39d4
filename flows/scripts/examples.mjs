// Turns each src/examples/<name>/flow.yaml into the JSON that Node-RED imports.
//
// A node is written under its id, with Node-RED's own properties and these short forms:
//   at: [x, y]      its place, in steps of the editor's grid, by its left edge
//   to: [[a], [b]]  its wires
//   !file name      the text of a file beside flow.yaml, so that code can be linted and formatted
//   !stepKinds a b  code that keeps those columns of kettled's table of steps in the node's context
// src/examples/defaults.yaml has the properties that all nodes of a type share.
import { readFileSync, readdirSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { format } from 'prettier';
import { parse } from 'yaml';

const SOURCES = 'src/examples';
const GRID = 20;
/** The properties that name another node. */
const REFERENCES = ['connection', 'broker', 'group', 'page', 'ui', 'theme'];
/** Every example has this same node, so that it is set up once. */
const SHARED_CONNECTION = 'kettled-shared';

const { code } = transformSync(readFileSync('../service/core/brew/step-kinds.ts', 'utf8'), { loader: 'ts' });
const { STEP_KINDS } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

function stepKinds(columns) {
  const rows = Object.entries(STEP_KINDS).map(
    ([name, kind]) => `  '${name}': ${JSON.stringify(kind, columns.split(' '))},\n`,
  );
  return `// What each state.step.kind allows.\ncontext.set('kinds', {\n${rows.join('')}});\n`;
}

/** A function node's code is a body that can import nothing: this unwraps it, and puts what it imports in front. */
function functionBody(folder, text) {
  const imported = [...text.matchAll(/^import .* from '(.+)';$/gm)].map(([, file]) =>
    readFileSync(`${folder}/${file}`, 'utf8').replace(/^export /gm, ''),
  );
  return [...imported, /^export default .*\{\n([^]*)\}\n$/m.exec(text)[1].replace(/^ {2}/gm, '')].join('\n');
}

function readYaml(folder, name) {
  const resolve = (file) => {
    const text = readFileSync(`${folder}/${file}`, 'utf8');
    return file.endsWith('.mjs') ? functionBody(folder, text) : text;
  };
  return parse(readFileSync(`${folder}/${name}`, 'utf8'), {
    customTags: [
      { tag: '!file', resolve },
      { tag: '!stepKinds', resolve: stepKinds },
    ],
  });
}

/** The editor places a node by its middle, and makes it as wide as its label. */
function place([column, row], label) {
  const width = Math.max(100, GRID * Math.ceil((label.length * 6.15 + 57) / GRID));
  return { x: column * GRID + width / 2, y: row * GRID };
}

function buildFlow(name, defaults) {
  const { label, info, env = {}, configs = {}, nodes } = readYaml(`${SOURCES}/${name}`, 'flow.yaml');
  const tab = `kettled-${name}`;
  const idOf = (key) => {
    if (key === SHARED_CONNECTION) return key;
    if (!(key in nodes || key in configs)) throw new Error(`${name}/flow.yaml has no node called ${key}.`);
    return `${tab}-${key}`;
  };
  const expand = (key, { at, to, ...properties }) => {
    const node = { id: idOf(key), type: properties.type, ...defaults[properties.type], ...properties };
    for (const reference of REFERENCES) {
      if (node[reference] && node.type !== 'mqtt-broker') node[reference] = idOf(node[reference]);
    }
    if (!at) return node;
    const wires = (to ?? Array(node.outputs ?? 0).fill([])).map((targets) => targets.map(idOf));
    return { ...node, z: tab, ...place(at, node.name), wires };
  };

  const flow = Object.entries({ ...nodes, ...configs }).map(([key, node]) => expand(key, node));
  if (flow.some(({ connection }) => connection)) flow.push(expand(SHARED_CONNECTION, { type: 'kettled-connection' }));
  const variables = Object.entries(env).map(([name, value]) => ({ name, value: String(value), type: 'str' }));
  return [{ id: tab, type: 'tab', label, disabled: false, info, env: variables }, ...flow];
}

/** Each example's path and text. */
export function buildExamples() {
  const defaults = readYaml(SOURCES, 'defaults.yaml');
  const folders = readdirSync(SOURCES, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return Promise.all(
    folders.map(async ({ name }) => {
      const json = JSON.stringify(buildFlow(name, defaults), null, 2);
      return [`examples/${name}.json`, await format(json, { parser: 'json', printWidth: 120 })];
    }),
  );
}
