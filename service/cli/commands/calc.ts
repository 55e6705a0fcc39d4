import { Option } from 'commander';
import type { Command } from 'commander';
import { CALCULATORS } from '../../features/calculators/calculators.js';
import { resolveSettings } from '../../core/settings/settings.js';

type Flags = { us?: true; json?: true } & Record<string, unknown>;

const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export function register(program: Command): void {
  const calc = program.command('calc').description('brewing calculators; they need no running kettled');
  for (const { name, description, inputs, calculate } of CALCULATORS) {
    const command = calc.command(name).description(description);
    for (const [field, input] of Object.entries(inputs)) {
      const { metric, us } = input.unit;
      const unit = metric === us ? '' : ` (${metric}, or ${us} with --us)`;
      const option = new Option(`--${dashed(field)} <value>`, input.description + unit);
      command.addOption(option.makeOptionMandatory(!input.optional));
    }
    command
      .option('--us', 'US units, for the answer and for numbers given with no unit')
      .option('--json', 'print JSON')
      .action(({ us, json, ...values }: Flags) => {
        const units = us ? 'us' : 'metric';
        const answer = calculate(values, { given: units, shown: units, options: resolveSettings({}, []).recipe });
        console.log(json ? JSON.stringify(answer, null, 2) : answer.text);
      });
  }
}
