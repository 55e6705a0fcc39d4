import type { Command } from 'commander';
import { messageOf } from '../../api/errors.js';
import { loadConfig } from '../../config/load.js';
import type { ConfigFlags } from '../../config/load.js';
import { examine } from '../../system/doctor/checks.js';
import { ok, problem } from '../../system/doctor/finding.js';
import type { Finding } from '../../system/doctor/finding.js';

const LABELS = { ok: 'ok     ', risk: 'risk   ', problem: 'PROBLEM' };

async function findAll(flags: ConfigFlags): Promise<Finding[]> {
  try {
    const config = loadConfig(flags);
    return [ok(`${config.file ?? 'The config in the environment'} is valid.`), ...(await examine(config))];
  } catch (error) {
    return messageOf(error).split('\n').map(problem);
  }
}

async function doctor({ json, ...flags }: ConfigFlags & { json?: boolean }): Promise<void> {
  const findings = await findAll(flags);
  const count = (wanted: Finding['level']): number => findings.filter(({ level }) => level === wanted).length;
  if (count('problem') > 0) process.exitCode = 1;
  if (json) return console.log(JSON.stringify(findings));
  for (const { level, text } of findings) console.log(`${LABELS[level]}  ${text}`);
  console.log(`\nProblems: ${count('problem')}. Risks: ${count('risk')}. Nothing was switched.`);
}

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check the config, overlays, permissions and devices, and switch nothing')
    .option('--config <file>', "the kettle's config file")
    .option('--data <dir>', 'the data folder')
    .option('--broker <url>', 'the broker to join')
    .option('--json', 'print JSON')
    .action(doctor);
}
