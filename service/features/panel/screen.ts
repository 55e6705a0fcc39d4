// What a screen is. Everything in screens/ is a pure function that gives one.
import type { BrewPlan, Info, Key, Schedule, State } from '../../api/types.js';
import type { Settings } from '../../core/settings/schema.js';

/** All that the panel knows of the controller. */
export interface Facts {
  state: State;
  settings: Settings;
  schedule: Schedule | null;
  plan: BrewPlan;
  recipes: readonly string[];
  info: Info;
  /** Where kettled is on the network, if it is on one. */
  address: string | null;
  /** The boil has been announced, and has not come yet. */
  boilSoon: boolean;
}

/** One key is a press; more are a chord. */
export interface Press {
  keys: readonly Key[];
  long: boolean;
}

export type Call = readonly [command: string, payload?: object | string];

/** What a key does. */
export interface Effect {
  send?: Call;
  /** How many open pages it closes, before it opens any. */
  close?: number;
  open?: Page;
  /** Makes the page to open from the data of the command's reply. */
  openReply?(data: unknown): Page;
  /** Takes the place of the third row for a moment. */
  hint?: string;
  alarms?: 'hide' | 'show';
}

export interface Binding extends Effect {
  label?: string;
}

type Chord = 'heat+pump' | 'down+heat' | 'up+heat' | 'up+pump';
/** A long press with no binding of its own does what a short one does. */
export type Keys = Partial<Record<Key | `long ${Key}` | Chord, Binding | false>>;

export interface Screen {
  rows: readonly string[];
  keys: Keys;
  /** It asks something that the second half of a double tap must not answer. */
  asks?: true;
}

/** A menu, question or editor that lies over the home screen. It holds its own cursor or draft. */
export type Page = (facts: Facts) => Screen;

export const ALL = Infinity;
export const BACK: Binding = { label: 'Back', close: 1 };

/** Puts another page in the place of the open one. */
export const turnTo = (page: Page, label?: string): Binding => ({ label, close: 1, open: page });
