import { LIMITS } from '../../core/base/limits.ts';
import { surveySchema, type Unscored, unscoredSchema } from '../../core/wire/unscored.ts';
import type { SurveyedPost } from '../../sentiment/unscored-tally.ts';
import type { Routes } from '../app-type.ts';

export type Survey = (posts: readonly SurveyedPost[]) => Promise<Unscored>;

export function unscoredRoutes(survey: Survey): Routes {
  return (app) => {
    app.post(
      '/api/unscored',
      {
        bodyLimit: LIMITS.surveyBodyBytes,
        schema: {
          summary: 'See how many of some posts the current model would leave unscored, and why',
          body: surveySchema,
          response: { 200: unscoredSchema },
        },
      },
      ({ body }) => survey(body.posts),
    );
  };
}
