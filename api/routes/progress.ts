import { toIso } from '../../core/base/time.ts';
import { countUnarchived, readFineProgress } from '../../core/streams/progress.ts';
import { deadLetterListSchema, progressSchema } from '../../core/wire/streams.ts';
import type { Routes } from '../app-type.ts';
import type { ApiContext } from '../context.ts';

export function progressRoutes({ log, store }: ApiContext): Routes {
  return (app) => {
    app.get(
      '/api/progress',
      { schema: { summary: 'How far counting and archiving have got', response: { 200: progressSchema } } },
      async () => {
        const progress = await readFineProgress(log, store);
        return { ...progress, unarchived: await countUnarchived(store) };
      },
    );

    app.get(
      '/api/dead-letters',
      {
        schema: {
          summary: 'Log records that could not be counted, newest first',
          response: { 200: deadLetterListSchema },
        },
      },
      async () => (await store.deadLetters()).map((letter) => ({ ...letter, time: toIso(letter.time) })),
    );
  };
}
