import { runAsLeader } from '../../core/async/leader.ts';
import type { Feature } from './feature.ts';

export const demoFeature: Feature = async (context) => {
  const { config, roles, store, logger, signal } = context;
  if (!config.demo || !roles.has('producer')) return {};
  const { runDemo } = await import('../../producer/demo/run-demo.ts');
  const running = runAsLeader({ store, name: 'demo', logger, signal }, (term) => runDemo(context, term));
  return { stop: () => running };
};
