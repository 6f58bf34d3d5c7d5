import type { JSX } from 'preact';
import type { WireModel } from '../../../core/wire/models.ts';
import { useGet } from '../state/resource.ts';
import { CorrectionsPanel } from './corrections-panel.tsx';
import { ModelList } from './model-list.tsx';
import { TrainingPanel } from './training-panel.tsx';
import { TrySentence } from './try-sentence.tsx';

export function ModelsPage(): JSX.Element {
  const models = useGet<WireModel[]>('/api/models', undefined, { on: ['models', 'settings'] });
  return (
    <div class="with-sidebar with-wide-sidebar">
      <div class="stack">
        <TrySentence />
        <TrainingPanel models={models.data.value ?? []} />
      </div>
      <div class="stack">
        <ModelList models={models} />
        <CorrectionsPanel />
      </div>
    </div>
  );
}
