import { join } from 'node:path';
import { Option } from 'commander';
import type { Feature } from './feature.ts';

export function modelOption(): Option {
  return new Option('--model <name|file>', 'the sentiment model: default, afinn, or a file that `train` wrote');
}

export const scoringFeature: Feature = {
  options: [modelOption()],
  async start({ options, roles, dataDir, settings }) {
    if (!roles.has('api')) return {};
    const { createScorerProvider } = await import('../../sentiment/load-scorer.ts');
    const { scoringRoutes } = await import('../../api/routes/scoring.ts');
    const scorers = createScorerProvider({ fallback: options.model, modelsDir: join(dataDir, 'models') });
    // A bad --model should stop the start, not the first request.
    await scorers(undefined, []);
    return { routes: scoringRoutes(settings, scorers) };
  },
};
