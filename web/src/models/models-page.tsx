import type { JSX } from 'preact';
import { SECOND } from '../../../core/base/time.ts';
import type { WireModel } from '../../../core/wire/models.ts';
import { type Resource, useGet } from '../state/resource.ts';
import { CorrectionsPanel } from './corrections-panel.tsx';
import { ModelList } from './model-list.tsx';
import { RescoringPanel } from './rescoring-panel.tsx';
import { TrainingPanel } from './training-panel.tsx';
import { TrySentence } from './try-sentence.tsx';

export function ModelsPage(): JSX.Element {
  const models: Resource<WireModel[]> = useGet('/api/models', undefined, {
    on: ['models', 'hub-models', 'settings'],
    // Nothing announces a download whose process was killed.
    every: 10 * SECOND,
    when: () => models.data.peek()?.some(({ download }) => download?.error === null) ?? false,
  });
  return (
    <div class="with-sidebar with-wide-sidebar">
      <div class="stack">
        <TrySentence />
        <TrainingPanel models={models.data.value ?? []} />
      </div>
      <div class="stack">
        <ModelList models={models} />
        <CorrectionsPanel />
        <RescoringPanel />
      </div>
    </div>
  );
}
