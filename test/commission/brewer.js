// Someone at the terminal of `kettled commission`, who says "y" unless a rule says otherwise.
import { PassThrough } from 'node:stream';
import { Dialogue } from '../../dist/service/cli/commission/dialogue.js';

/** Each rule is `[pattern, answer]`, for what was printed since the last answer. An answer may be a function. */
export function answerer(rules, reply) {
  let fresh = '';
  const screen = {
    text: '',
    write(chunk) {
      screen.text += chunk;
      fresh += chunk;
      if (!fresh.endsWith(' ')) return;
      const asked = fresh.replace(/\s+/g, ' ').trim();
      fresh = '';
      const [, answer = 'y'] = rules.find(([pattern]) => pattern.test(asked)) ?? [];
      setImmediate(async () => {
        const line = typeof answer === 'function' ? await answer(asked) : answer;
        if (line !== undefined) reply(`${line}\n`);
      });
    },
    /** Without its line breaks. */
    get prose() {
      return screen.text.replace(/\s+/g, ' ');
    },
    get report() {
      return screen.text.slice(screen.text.search(/^kettled \S+ commission report/m));
    },
  };
  return screen;
}

export function atTerminal(rules = []) {
  const input = Object.assign(new PassThrough(), { isTTY: true });
  const screen = answerer(rules, (line) => input.writable && input.write(line));
  return { input, screen, dialogue: new Dialogue(input, screen) };
}
