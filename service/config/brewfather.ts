import * as z from 'zod';
import { SECTION, pathValue } from './values.js';

const WHERE = 'as Brewfather shows it under Settings, API';

function credential(what: string, pattern: RegExp): z.ZodString {
  const error = `must be the ${what}, ${WHERE}`;
  return z.string({ error }).trim().regex(pattern, { error });
}

function isPlainAddress(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : null;
  return url !== null && /^https?:$/.test(url.protocol) && !(url.username || url.password || url.search || url.hash);
}

const URL_ERROR = 'must be an address such as https://api.brewfather.app, with no login and nothing after a ? or #';

export const brewfatherSchema = z
  .strictObject(
    {
      // In HTTP's Basic scheme a colon ends the user's name.
      userId: credential('user id', /^[^\s:]{1,256}$/),
      apiKey: credential('API key', /^\S{1,1024}$/).optional(),
      apiKeyFile: pathValue.optional(),
      url: z.string({ error: URL_ERROR }).refine(isPlainAddress, { error: URL_ERROR }).optional(),
    },
    SECTION,
  )
  .superRefine(({ apiKey, apiKeyFile }, context) => {
    if ((apiKey === undefined) !== (apiKeyFile === undefined)) return;
    const message = apiKey ? 'cannot stand beside apiKeyFile: keep one of them' : `is missing: give the key, ${WHERE}`;
    context.addIssue({ code: 'custom', path: ['apiKey'], message });
  });

export interface BrewfatherAccount {
  userId: string;
  apiKey: string;
  url?: string;
}
