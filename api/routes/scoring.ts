import { z } from 'zod';
import { TagpulseError } from '../../core/base/errors.ts';
import type { Correction, ScorerProvider } from '../../core/ports/scorer.ts';
import type { SettingsStore } from '../../core/settings/settings.ts';
import {
  asPost,
  correctionListSchema,
  correctionParamsSchema,
  correctionSchema,
  newCorrectionSchema,
  SCORING_LIMITS,
  scoreRequestSchema,
  scoreResponseSchema,
  type WireCorrection,
} from '../../core/wire/scoring.ts';
import { explainTexts } from '../../sentiment/explain-text.ts';
import { phraseId, phraseProblem } from '../../sentiment/phrase.ts';
import { tagTargets } from '../../sentiment/targets/tag-targets.ts';
import { TermTargets } from '../../sentiment/targets/term-targets.ts';
import type { Routes } from '../app-type.ts';

function toWire({ phrase, label }: Correction): WireCorrection {
  return { id: phraseId(phrase), phrase, label };
}

function allBut(id: string, corrections: Correction[]): Correction[] {
  return corrections.filter(({ phrase }) => phraseId(phrase) !== id);
}

export function scoringRoutes(settings: SettingsStore, scorers: ScorerProvider): Routes {
  let slowRequests = 0;
  const terms = new TermTargets();
  return (app) => {
    app.post(
      '/api/score',
      {
        config: { readOnly: true },
        schema: {
          summary: 'Score and explain texts with the current model and corrections',
          body: scoreRequestSchema,
          response: { 200: scoreResponseSchema },
        },
      },
      async ({ body: { text, texts = [text as string], lang, toward, tag } }, reply) => {
        const finderFor = tag ? tagTargets(tag) : () => terms.finderOf(toward);
        const gone = new AbortController();
        reply.raw.once('close', () => gone.abort(new TagpulseError('timeout', 'The client went away.')));
        const { model, corrections } = await settings.read();
        const scorer = await scorers(model, corrections);
        if (scorer.classifier && slowRequests >= SCORING_LIMITS.slowRequests) {
          throw new TagpulseError('rate_limited', `${scorer.classifier.name} is busy with other texts. Try again.`);
        }
        const passages = texts
          .map(asPost)
          .map((post) => ({ text: post.text, lang: lang ?? undefined, findTarget: finderFor(post) }));
        const options = { mostExplained: SCORING_LIMITS.slowExplanations, signal: gone.signal };
        slowRequests++;
        const answers = await explainTexts(scorer, passages, options).finally(() => slowRequests--);
        return text === undefined ? answers : answers[0];
      },
    );

    app.get(
      '/api/corrections',
      { schema: { summary: 'List the corrected phrases', response: { 200: correctionListSchema } } },
      async () => (await settings.read()).corrections.map(toWire),
    );

    app.post(
      '/api/corrections',
      {
        schema: {
          summary: 'Make a phrase neutral, positive or negative in later posts',
          body: newCorrectionSchema,
          response: { 201: correctionSchema },
        },
      },
      async ({ body }, reply) => {
        const problem = phraseProblem(body.phrase);
        if (problem) throw new TagpulseError('invalid_request', problem);
        await settings.update((current) => {
          const others = allBut(phraseId(body.phrase), current.corrections);
          if (others.length >= SCORING_LIMITS.corrections) {
            throw new TagpulseError('limit_reached', `There are ${others.length} corrections. Remove one first.`);
          }
          return { ...current, corrections: [...others, body] };
        });
        return reply.code(201).send(toWire(body));
      },
    );

    app.delete(
      '/api/corrections/:id',
      { schema: { summary: 'Remove a correction', params: correctionParamsSchema, response: { 204: z.null() } } },
      async ({ params: { id } }, reply) => {
        await settings.update((current) => {
          const corrections = allBut(id, current.corrections);
          if (corrections.length < current.corrections.length) return { ...current, corrections };
          throw new TagpulseError('not_found', `There is no correction "${id}".`);
        });
        return reply.code(204).send(null);
      },
    );
  };
}
