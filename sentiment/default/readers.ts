import { EnglishSpeller } from './english-speller.ts';
import { PieceSpeller } from './piece-speller.ts';
import { TextReader } from './text-reader.ts';
import { Vocabulary, type WordList } from './vocabulary.ts';

/** Nearly any few letters are some rare word, so a hashtag is cut into these only. */
const HASHTAG_WORDS = 24_000;

export function englishReader(words: WordList): TextReader {
  const vocabulary = new Vocabulary(words, HASHTAG_WORDS);
  return new TextReader(vocabulary, new EnglishSpeller(vocabulary));
}

export function multilingualReader(words: WordList): TextReader {
  const vocabulary = new Vocabulary(words, words.hashes.length);
  return new TextReader(vocabulary, new PieceSpeller(vocabulary));
}
