import { scoringRoutes } from '../../api/routes/scoring.ts';
import { createScorerProvider } from '../../sentiment/load-scorer.ts';
import type { Feature } from './feature.ts';

export const scoringFeature: Feature = async ({ config, roles, files, settings }) => {
  if (!roles.has('api')) return {};
  const scorers = createScorerProvider({ fallback: config.model, files });
  // A bad --model should stop the start, not the first request.
  await scorers(undefined, []);
  return { routes: scoringRoutes(settings, scorers) };
};
