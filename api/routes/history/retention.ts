import { SECOND } from '../../../core/base/time.ts';
import { STEPS } from '../../../core/windows/steps.ts';
import { retentionSchema, type WireRetention } from '../../../core/wire/retention.ts';
import type { App } from '../../app-type.ts';
import type { HistoryOptions } from './context.ts';

export function addRetentionRoute(app: App, { retention }: HistoryOptions): void {
  app.get(
    '/api/retention',
    { schema: { summary: 'Tell how long the windows of each step are kept', response: { 200: retentionSchema } } },
    async () => {
      const secondsOf = (period: number): number | null => (period === Infinity ? null : period / SECOND);
      const periods = STEPS.map((step) => [step, secondsOf(retention.windows[step])]);
      return { windowSeconds: Object.fromEntries(periods) } as WireRetention;
    },
  );
}
