import { QueryError } from './query-error.ts';

export interface Lexeme {
  type: '(' | ')' | 'AND' | 'OR' | 'NOT' | 'NEAR' | 'phrase' | 'word' | 'end';
  text: string;
  position: number;
}

// Curly quotes count too, because phones and word processors put them in.
const LEXEME = /\s+|[()]|-(?=[^\s)])|["“”]([^"“”]*)["“”](\*?)|[^\s()"“”]+/y;

export function toLexemes(query: string): Lexeme[] {
  const lexemes: Lexeme[] = [];
  for (let position = 0; position < query.length; position = LEXEME.lastIndex) {
    LEXEME.lastIndex = position;
    const found = LEXEME.exec(query);
    if (!found) throw new QueryError('This quote is never closed', position);
    const [text, phrase, star] = found;
    if (phrase !== undefined) lexemes.push({ type: 'phrase', text: phrase + star, position });
    else if (text.trim() !== '') lexemes.push({ type: typeOf(text), text, position });
  }
  lexemes.push({ type: 'end', text: '', position: query.length });
  return lexemes;
}

function typeOf(text: string): Lexeme['type'] {
  if (text === '(' || text === ')' || text === 'AND' || text === 'OR' || text === 'NOT') return text;
  if (text === '-') return 'NOT';
  return text === 'NEAR' || text.startsWith('NEAR/') ? 'NEAR' : 'word';
}
