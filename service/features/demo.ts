import { Option } from 'commander';
import { runAsLeader } from '../../core/async/leader.ts';
import type { Feature } from './feature.ts';

export const demoFeature: Feature = {
  options: [new Option('--no-demo', 'do not generate the synthetic stream "demo"')],
  async start(context) {
    const { options, roles, store, logger, signal } = context;
    if (!options.demo || !roles.has('producer')) return {};
    const { runDemo } = await import('../../producer/demo/run-demo.ts');
    const running = runAsLeader({ store, name: 'demo', logger, signal }, (term) => runDemo(context, term));
    return { stop: () => running };
  },
};
