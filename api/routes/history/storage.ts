import { Coverage } from '../../../core/archive/coverage.ts';
import { fileOf } from '../../../core/archive/damage.ts';
import { toIso } from '../../../core/base/time.ts';
import { tagsIn } from '../../../core/settings/tag-scope.ts';
import { requireStream } from '../../../core/streams/stream.ts';
import { streamParamsSchema } from '../../../core/wire/common.ts';
import { coverageSchema, storageSchema } from '../../../core/wire/storage.ts';
import type { App } from '../../app-type.ts';
import { isoOrNull, toWirePeriod } from '../../incomplete.ts';
import type { HistoryContext } from './context.ts';

export function addStorageRoutes(app: App, { store, settings, storage }: HistoryContext): void {
  app.get(
    '/api/storage',
    {
      schema: { summary: 'Tell what each stream uses, and how long space will last', response: { 200: storageSchema } },
    },
    storage,
  );

  app.get(
    '/api/streams/:stream/coverage',
    {
      schema: {
        summary: 'Tell for which times the archive and each tag are whole',
        params: streamParamsSchema,
        response: { 200: coverageSchema },
      },
    },
    async ({ params: { stream } }) => {
      const coverage = await Coverage.read(store, await requireStream(store, stream));
      return {
        archivedFrom: isoOrNull(coverage.losses.expiredBefore),
        countableFrom: isoOrNull(coverage.countableFrom()),
        tags: tagsIn((await settings.read()).tags, stream)
          .map(({ id, series }) => ({ tagId: id, unknown: coverage.unknown(series).map(toWirePeriod) }))
          .filter(({ unknown }) => unknown.length > 0),
        damaged: coverage.segments.flatMap((segment) => {
          const { damage: reason, rows: posts, firstTime, lastTime } = segment;
          return reason ? { file: fileOf(segment), posts, from: toIso(firstTime), to: toIso(lastTime), reason } : [];
        }),
      };
    },
  );
}
