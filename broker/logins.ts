import { createHmac, randomBytes } from 'node:crypto';
import { fstatSync, unwatchFile, watchFile } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { Logger } from 'pino';
import { messageOf } from '../service/api/errors.js';
import {
  accountsPath,
  FIRST_USER,
  makeAccount,
  newPassword,
  passwordFits,
  readAccounts,
  writeAccounts,
  type Account,
} from './accounts.js';
import { LIMITS } from './limits.js';

const MINUTE_MS = 60_000;
const MOST_WAITING = 64;
const RELOAD_MS = 1000;
const SET_PASSWORD = `"kettled account password ${FIRST_USER}"`;

/** Under systemd, what is printed is kept in the journal for good. */
function printsToJournal(): boolean {
  if (process.env.JOURNAL_STREAM === undefined) return false;
  const { dev, ino } = fstatSync(process.stdout.fd);
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

/** Checks passwords against the accounts file, and follows changes to it. */
export class Logins {
  #accounts: Account[] = [];
  #queue: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  #first: Account | undefined;
  readonly #pepper = randomBytes(32);
  /** By digest of the login: a password that was right once is not hashed again, so it never waits in the queue. */
  readonly #proven = new Map<string, Account>();
  /** By address, then by digest: a device that repeats one outdated password is not guessing. */
  readonly #guesses = new Map<string, Map<string, number>>();

  constructor(
    private readonly data: string,
    private readonly log: Logger,
    private readonly onChange: () => void,
  ) {}

  /** Makes the first account if there is none, and returns what to tell the user. Never throws: a brew may be waiting. */
  async start(): Promise<string[]> {
    watchFile(accountsPath(this.data), { interval: RELOAD_MS, persistent: false }, this.#reload);
    try {
      const stored = await readAccounts(this.data);
      if (stored === undefined) return await this.#makeFirstAccount();
      this.#accounts = stored;
      return [];
    } catch (error) {
      return [`No account can log in: ${messageOf(error)}. Repair it, or run ${SET_PASSWORD}.`];
    }
  }

  /** An account that may control the kettle, or else the one that the user is told to make. */
  get someBrewer(): string {
    return this.#accounts.find(({ role }) => role === 'control')?.name ?? FIRST_USER;
  }

  close(): void {
    unwatchFile(accountsPath(this.data), this.#reload);
  }

  /** For a start that failed before the new password was shown: the next start then makes another. */
  async forgetFirstAccount(): Promise<void> {
    if (!this.#first || this.#accounts.length > 1 || !this.isCurrent(this.#first)) return;
    await rm(accountsPath(this.data)).catch(() => undefined);
  }

  /** Whether an account is still there, with the same password and role. */
  isCurrent({ name, role, scrypt }: Account): boolean {
    return this.#accounts.some((now) => now.name === name && now.role === role && now.scrypt.hash === scrypt.hash);
  }

  /** `later` means that the password was not looked at. */
  async check(address: string, name: string, password: Buffer): Promise<Account | 'wrong' | 'later'> {
    const digest = createHmac('sha256', this.#pepper).update(JSON.stringify(name)).update(password).digest('base64');
    const guesses = this.#recentGuesses(address);
    if (guesses.size >= LIMITS.wrongPasswordsPerMinute) return 'later';
    const known = this.#provenAccount(digest);
    if (known) return known;
    if (this.#waiting >= MOST_WAITING) return 'later';

    // Counted before it is checked, so that guesses sent together are limited too.
    this.#guesses.set(address, guesses.set(digest, performance.now()));
    this.#waiting++;
    // One at a time: probes and the store need the other worker threads.
    const turn = this.#queue.then(() => this.#prove(digest, name, password)).catch(() => undefined);
    this.#queue = turn;
    const account = await turn;
    this.#waiting--;
    if (account) guesses.delete(digest);
    return account ?? 'wrong';
  }

  async #prove(digest: string, name: string, password: Buffer): Promise<Account | undefined> {
    await this.#reload();
    const known = this.#provenAccount(digest);
    if (known) return known;
    const account = this.#accounts.find((candidate) => candidate.name === name);
    if (!(await passwordFits(account, password)) || !account) return undefined;
    this.#proven.set(digest, account);
    return this.#provenAccount(digest);
  }

  #provenAccount(digest: string): Account | undefined {
    const account = this.#proven.get(digest);
    return account && this.isCurrent(account) ? account : undefined;
  }

  #recentGuesses(address: string): Map<string, number> {
    const since = performance.now() - MINUTE_MS;
    for (const [from, guesses] of this.#guesses) {
      for (const [digest, at] of guesses) if (at < since) guesses.delete(digest);
      if (guesses.size === 0) this.#guesses.delete(from);
    }
    return this.#guesses.get(address) ?? new Map();
  }

  /** A file that has gone or cannot be read changes nothing: a failing card must not lock the brewer out. */
  readonly #reload = async (): Promise<void> => {
    const stored = await readAccounts(this.data).catch(() => undefined);
    if (stored === undefined || JSON.stringify(stored) === JSON.stringify(this.#accounts)) return;
    this.#accounts = stored;
    this.log.info('The accounts have changed.');
    this.onChange();
  };

  async #makeFirstAccount(): Promise<string[]> {
    if (printsToJournal()) return [`There is no account yet. Run ${SET_PASSWORD} to make one and see its password.`];
    const password = newPassword();
    this.#first = await makeAccount(FIRST_USER, 'control', password);
    this.#accounts = [this.#first];
    const login = `User: ${FIRST_USER}  Password: ${password}`;
    try {
      await writeAccounts(this.data, this.#accounts);
      return [login, `Write it down: it is not shown again. ${SET_PASSWORD} makes a new one.`];
    } catch (error) {
      return [login, `It could not be saved (${messageOf(error)}), so it lasts only until kettled stops.`];
    }
  }
}
