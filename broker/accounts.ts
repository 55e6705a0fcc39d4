import { randomBytes, randomInt, scrypt, timingSafeEqual } from 'node:crypto';
import * as z from 'zod';
import { readSecret, secretPath, writeSecret } from './secrets.js';

export const FIRST_USER = 'brewer';
export const USER_NAME = /^[\p{L}\p{N}][\p{L}\p{N}_.@-]{0,63}$/u;

/** Without the characters that are mistaken for each other. */
const ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789';
/** 2 MiB for each hash, which each worker thread then keeps for good. `p` makes up the work. */
const COST = { N: 2048, r: 8, p: 8 };
const HASH_BYTES = 32;

const accountSchema = z.object({
  name: z.string(),
  role: z.enum(['control', 'watch']),
  scrypt: z.object({ N: z.int(), r: z.int(), p: z.int(), salt: z.base64(), hash: z.base64().length(44) }),
});

export type Account = z.infer<typeof accountSchema>;
export type Role = Account['role'];

export const accountsPath = (data: string): string => secretPath(data, 'accounts');

/** Undefined before the first account is made. */
export const readAccounts = (data: string): Promise<Account[] | undefined> =>
  readSecret(accountsPath(data), z.array(accountSchema));

export const writeAccounts = (data: string, accounts: readonly Account[]): Promise<void> =>
  writeSecret(accountsPath(data), accounts);

/** 79 bits, in groups that are easy to type on a phone. */
export function newPassword(): string {
  const group = (): string => Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return Array.from({ length: 4 }, group).join('-');
}

/** Runs on a worker thread, away from the control loop. */
function derive(password: string | Buffer, salt: string, { N, r, p }: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, Buffer.from(salt, 'base64'), HASH_BYTES, { N, r, p }, (error, hash) =>
      error ? reject(error) : resolve(hash),
    );
  });
}

export async function makeAccount(name: string, role: Role, password: string): Promise<Account> {
  const salt = randomBytes(16).toString('base64');
  const hash = await derive(password, salt, COST);
  return { name, role, scrypt: { ...COST, salt, hash: hash.toString('base64') } };
}

/** Takes as long for an unknown user as for a wrong password. */
export async function passwordFits(account: Account | undefined, password: Buffer): Promise<boolean> {
  const hash = await derive(password, account?.scrypt.salt ?? '', account?.scrypt ?? COST);
  return account !== undefined && timingSafeEqual(hash, Buffer.from(account.scrypt.hash, 'base64'));
}
