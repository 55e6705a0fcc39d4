/** What a recipe puts in the rig. Where it does not say, the simulator has amounts of its own. */
export interface Amounts {
  /** The first water. */
  mashLitres?: number;
  boilLitres?: number;
  grainKg?: number;
}

/** Water, or a decoction that is stirred back in until the mash is at `upTo`. */
export type Pour = { litres: number; temperature: number } | { upTo: number };

/** What a brewer would see to do. */
export interface Scene {
  brewId: string | null;
  amounts: Amounts;
  maltIn: boolean;
  /** All that has been poured in this brew, in order. */
  pours: readonly Pour[];
  /** The mash is over or there is none, so a boil kettle that stood empty is filled. */
  inKettle: boolean;
  boiling: boolean;
  chilling: boolean;
}

export const NO_BREW: Scene = {
  brewId: null,
  amounts: {},
  maltIn: false,
  pours: [],
  inKettle: false,
  boiling: false,
  chilling: false,
};
