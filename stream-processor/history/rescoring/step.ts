import type { Rescoring } from '../../../core/documents/rescoring-records.ts';
import type { CatalogChange } from '../../../core/ports/catalog.ts';

/** One write of a rescoring: what changes, and the run's record after it. */
export interface Step extends Pick<CatalogChange, 'removeSegments' | 'addSegments' | 'windows'> {
  run: Rescoring;
}
