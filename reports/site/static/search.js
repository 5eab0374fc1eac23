// How well a firm answers what was typed.
"use strict";

const MATCH = { ticker: 0, name: 1, words: 2, shortForm: 3, starts: 4, letters: 5, nearWord: 6, near: 7 };
const LEGAL_FORMS = new Set(["pt", "tbk", "persero"]);

function wordsOf(text) {
  const plain = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const words = plain.replace(/\.jk\b|\bidx:|\bp\.t\b|['’]/g, "").split(/[^\p{L}\p{N}]+/u);
  return words.filter((word) => word && !LEGAL_FORMS.has(word));
}

// Indonesian shortens a name to the start of each word: "antam" is Aneka Tambang, and "bca" Bank Central Asia.
function isShortFor(typed, [word, ...rest]) {
  if (!word) return !typed;
  for (let end = 1; end <= Math.min(word.length, typed.length) && typed[end - 1] === word[end - 1]; end++) {
    if (isShortFor(typed.slice(end), rest)) return true;
  }
  return false;
}

// All are lists of words, and the current name is the first. Gives the kind of match and the name's place, or null.
function matchOf(typed, ticker, names) {
  const joined = typed.join("");
  const startsWords = (name) => typed.every((part) => [ticker, ...name].some((word) => word.startsWith(part)));
  const tests = [
    [MATCH.ticker, () => joined === ticker],
    [MATCH.name, (name, place) => !place && name.join("") === joined],
    [MATCH.words, (name) => typed.every((part) => part === ticker || name.includes(part))],
    [MATCH.shortForm, (name) => typed.length === 1 && joined.length > 2 && isShortFor(joined, name)],
    [MATCH.starts, startsWords],
    [MATCH.letters, (name) => typed.every((part) => `${ticker} ${name.join("")}`.includes(part))],
    // A brand often starts as the name does, and then goes its own way: "sritex" is Sri Rejeki Isman.
    [MATCH.nearWord, ([first = ""]) => first.length > 2 && typed[0].startsWith(first)],
    [MATCH.near, ([first = ""]) => joined.length > 3 && first.startsWith(joined.slice(0, 4))],
  ];
  for (const [kind, test] of tests) {
    const place = names.findIndex(test);
    if (place >= 0) return { kind, place };
  }
  return null;
}
