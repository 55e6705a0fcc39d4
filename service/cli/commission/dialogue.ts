// Questions and answers, at a terminal or through a pipe, and the one way in which the test is cut short.
import { createInterface } from 'node:readline';
import type { Interface } from 'node:readline';
import type { Readable } from 'node:stream';

const MOST_TRIES = 5;
/** `yes` writes for ever. */
const MOST_QUEUED = 100;
const WIDEST = 100;

/** Its message is fit for the report: it quotes no path, address or topic. */
export class Stopped extends Error {}

export const yesOrNo = (text: string): boolean | undefined =>
  /^y(es)?$/i.test(text) ? true : /^no?$/i.test(text) ? false : undefined;

export class Dialogue {
  readonly #ending = new AbortController();
  readonly signal = this.#ending.signal;
  readonly #lines: Interface;
  readonly #queue: string[] = [];
  readonly #isTerminal: boolean;
  #listener: (() => void) | null = null;
  #isClosed = false;

  constructor(
    input: Readable & { isTTY?: boolean },
    private readonly output: { write(text: string): unknown; columns?: number },
  ) {
    this.#isTerminal = input.isTTY === true;
    // The terminal keeps its own line editing, so Ctrl-C is a signal whether or not a question is open.
    this.#lines = createInterface({ input, terminal: false });
    this.#lines.on('line', (line) => {
      // A stray key from a minute ago must not confirm that there is water.
      if (this.#isTerminal && !this.#listener) return;
      if (this.#queue.push(line) >= MOST_QUEUED) this.#lines.pause();
      this.#listener?.();
    });
    const closed = (): void => {
      this.#isClosed = true;
      this.#listener?.();
    };
    this.#lines.on('close', closed).on('error', closed);
  }

  /** The first reason stands. */
  end(reason: Error): void {
    this.#ending.abort(reason);
    this.#listener?.();
  }

  /** Throws once the test is to end. With no answer left to come, nobody is there. */
  check(): void {
    if (this.#isClosed && this.#queue.length === 0) this.#ending.abort(new Stopped('the input was closed'));
    this.signal.throwIfAborted();
  }

  say(text: string): void {
    this.print(this.#wrap(text));
  }

  /** With its lines as they are. */
  print(text: string): void {
    this.output.write(`${text}\n`);
  }

  /** `read` gives undefined for an answer that will not do, and the question is then put again with `help`. */
  async ask<Answer>(question: string, read: (text: string) => Answer | undefined, help: string): Promise<Answer> {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      this.signal.throwIfAborted();
      this.output.write(`${this.#wrap(tries === 0 ? question : help)} `);
      const text = await this.#next();
      const answer = read(text.trim());
      if (!this.#isTerminal) this.output.write(`${answer === undefined ? '?' : text.trim()}\n`);
      if (answer !== undefined) return answer;
    }
    throw new Stopped(`${MOST_TRIES} answers in a row were not understood`);
  }

  /** There is no default: Enter alone confirms nothing. */
  confirm(question: string): Promise<boolean> {
    return this.ask(`${question} [y/n]`, yesOrNo, 'Type y or n, then Enter:');
  }

  choose<Key extends string>(question: string, choices: Record<Key, string>): Promise<Key> {
    const keys = Object.keys(choices) as Key[];
    this.say(question);
    keys.forEach((key, at) => this.say(`  ${at + 1}  ${choices[key]}`));
    const range = `1 to ${keys.length}`;
    return this.ask(`[${range}]`, (text) => keys[Number(text) - 1], `Type a number from ${range}:`);
  }

  close(): void {
    this.#lines.close();
  }

  async #next(): Promise<string> {
    if (this.#queue.length === 0 && !this.#isClosed) {
      this.#lines.resume();
      await new Promise<void>((resolve) => {
        this.#listener = () => {
          this.#listener = null;
          resolve();
        };
      });
    }
    if (this.#queue.length === 0) this.output.write('\n');
    this.check();
    return this.#queue.shift() as string;
  }

  #wrap(text: string): string {
    const width = Math.min(WIDEST, (this.output.columns || WIDEST) - 4);
    const indent = /^ */.exec(text)?.[0] ?? '';
    return text.replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, 'g'), `$1\n${indent}`);
  }
}
