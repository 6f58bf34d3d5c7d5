import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ModelPlan } from './model-plan.ts';
import { requireRuntime } from './runtime.ts';

interface Tokenizer {
  encode(text: string, options?: { add_special_tokens: boolean }): { ids: number[] };
}

interface TokenizerPackage {
  Tokenizer: new (definition: object, config: object) => Tokenizer;
}

export type EncoderPlan = Pick<ModelPlan, 'tokenizer' | 'tokenizerConfig' | 'mostTokens'>;

/** Turns a text into the model's token ids. A long one loses its end, and keeps the special tokens around it. */
export function loadEncoder(folder: string, plan: EncoderPlan): (text: string) => number[] {
  const read = (path: string): Record<string, unknown> => JSON.parse(readFileSync(join(folder, path), 'utf8'));
  const config = plan.tokenizerConfig ? read(plan.tokenizerConfig) : {};
  const { Tokenizer } = requireRuntime<TokenizerPackage>('@huggingface/tokenizers');
  const tokenizer = new Tokenizer(read(plan.tokenizer), config);
  const mostTokens = Math.min(plan.mostTokens, Number(config.model_max_length) || plan.mostTokens);
  const lastOfText = tokenizer.encode('a', { add_special_tokens: false }).ids.at(-1) as number;
  const closing = tokenizer.encode('a').ids.reverse().indexOf(lastOfText);
  return (text) => {
    const { ids } = tokenizer.encode(text);
    if (ids.length > mostTokens) ids.splice(mostTokens - closing, ids.length - mostTokens);
    return ids;
  };
}
