// Any text, in the characters that every HD44780 can show: ASCII without `\` and `~`, and a degree sign of our own.

const SHOWABLE = /^[ -[\]-}°]*$/;
const INVISIBLE = /[\p{M}\p{Cf}]/u;

const LATIN = 'ß:ss æ:ae œ:oe ø:o å:a đ:d ð:d þ:th ł:l ħ:h ı:i ŋ:ng ŧ:t ə:e';
const GREEK = 'α:a β:v γ:g δ:d ε:e ζ:z η:i θ:th ι:i κ:k λ:l μ:m ν:n ξ:x ο:o π:p ρ:r σ:s ς:s τ:t υ:y φ:f χ:ch ψ:ps ω:o';
const CYRILLIC =
  'а:a б:b в:v г:g д:d е:e ё:yo ж:zh з:z и:i й:y к:k л:l м:m н:n о:o п:p р:r с:s т:t у:u ф:f х:kh ц:ts ч:ch ш:sh ' +
  'щ:shch ъ: ы:y ь: э:e ю:yu я:ya є:ye і:i ї:yi ґ:g ў:u ђ:dj ј:j љ:lj њ:nj ћ:c џ:dz ѕ:dz';
const SIGNS = `‘:' ’:' ‚:' ´:' ʼ:' “:" ”:" „:" «:" »:" ‐:- –:- —:- −:- ~:- \\:/ ⁄:/ ×:x ·:. •:* º:° µ:u €:EUR £:GBP ®: ™: ©: ¡: ¿:`;

const SPELLINGS = new Map(
  [LATIN, GREEK, CYRILLIC, SIGNS].flatMap((table) =>
    table.split(' ').map((entry) => [entry.charAt(0), entry.slice(2)] as const),
  ),
);

function spell(character: string): string {
  if (SHOWABLE.test(character)) return character;
  if (INVISIBLE.test(character)) return '';
  if (/[\s\p{Cc}]/u.test(character)) return ' ';
  const lower = character.toLowerCase();
  const spelling = SPELLINGS.get(lower);
  if (spelling !== undefined)
    return lower === character ? spelling : spelling.charAt(0).toUpperCase() + spelling.slice(1);
  const parts = character.normalize('NFKD');
  return parts === character ? '?' : Array.from(parts, spell).join('');
}

export function transliterate(text: string): string {
  return SHOWABLE.test(text) ? text : Array.from(text.normalize('NFC'), spell).join('');
}
