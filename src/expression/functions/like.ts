const ANY_RUN = 0;
const ANY_ONE = 1;

/** Compiles a LIKE pattern. A regular expression could take exponential time on one; this takes text × pattern. */
export function likeMatcher(pattern: string, escape?: string): (text: string) => boolean {
  const parts: (string | number)[] = [];
  const characters = Array.from(pattern);
  for (let i = 0; i < characters.length; i++) {
    const character = characters[i];
    if (character === escape && i + 1 < characters.length) parts.push(characters[++i]);
    else parts.push(character === '%' ? ANY_RUN : character === '_' ? ANY_ONE : character);
  }
  return (text) => {
    const letters = Array.from(text);
    let part = 0;
    // On a mismatch, the latest % takes one more letter and matching resumes after it.
    let resumePart = -1;
    let resumeLetter = 0;
    for (let letter = 0; letter < letters.length;) {
      if (parts[part] === ANY_RUN) {
        resumePart = ++part;
        resumeLetter = letter;
      } else if (parts[part] === ANY_ONE || parts[part] === letters[letter]) {
        part++;
        letter++;
      } else if (resumePart < 0) {
        return false;
      } else {
        part = resumePart;
        letter = ++resumeLetter;
      }
    }
    while (parts[part] === ANY_RUN) part++;
    return part === parts.length;
  };
}
