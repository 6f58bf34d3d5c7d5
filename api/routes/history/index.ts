import { setMaxListeners } from 'node:events';
import { DeletionLists } from '../../../core/archive/deletion-list.ts';
import { childController } from '../../../core/async/signals.ts';
import { ArchiveStories } from '../../../stories/archive/archive-stories.ts';
import type { Routes } from '../../app-type.ts';
import type { HistoryOptions } from './context.ts';
import { addExportRoutes } from './exports.ts';
import { addPostRoutes } from './posts.ts';
import { addReportRoute } from './report.ts';
import { addRescoringRoutes } from './rescoring.ts';
import { addRetentionRoute } from './retention.ts';
import { addSqlRoutes } from './sql.ts';
import { addStorageRoutes } from './storage.ts';
import { addStoryRoutes } from './stories.ts';
import { StoryLists } from './story-lists.ts';
import { addSuggestionRoutes } from './suggestions.ts';
import { addSummaryRoutes } from './summaries.ts';
import { addTimelineRoute } from './timeline.ts';
import { addTrendRoutes } from './trends.ts';

export function historyRoutes(options: HistoryOptions): Routes {
  // Every open request listens to it.
  const { signal } = childController(options.signal);
  setMaxListeners(0, signal);
  const [stories, copies] = [new ArchiveStories(options.reader), new ArchiveStories(options.reader)];
  const storyLists = new StoryLists(stories);
  const context = { ...options, signal, deletionLists: new DeletionLists(options.store), stories, copies, storyLists };
  return (app) => {
    for (const add of [
      addPostRoutes,
      addStoryRoutes,
      addTrendRoutes,
      addSummaryRoutes,
      addTimelineRoute,
      addSuggestionRoutes,
      addExportRoutes,
      addReportRoute,
      addSqlRoutes,
      addRescoringRoutes,
      addRetentionRoute,
      addStorageRoutes,
    ]) {
      add(app, context);
    }
  };
}
