import { TagpulseError } from '../core/base/errors.ts';
import type { Files } from '../core/ports/files.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import type { WireTrainingFile } from '../core/wire/models.ts';
import { type Upload, Uploads } from '../producer/replay/uploads.ts';
import { WITHOUT_TIMES } from './rows.ts';

/** Below the limit for replays, because training holds its rows in memory. */
const MOST_BYTES = 1024 ** 3;

/** In a folder of their own, since replays clear theirs by their own needs. */
export function trainingUploads(store: DocumentStore, files: Files, dataDir: string): Uploads {
  return new Uploads({ store, files, dataDir, prefix: 'training/uploads/', limit: MOST_BYTES });
}

/** A file without a recognised text column is still shown, so that one can be chosen. */
export async function describeUpload(uploads: Uploads, upload: Upload): Promise<WireTrainingFile> {
  const { problem, mapping, rows } = await uploads.preview(upload, WITHOUT_TIMES);
  if (!mapping || rows.length === 0) throw new TagpulseError('invalid_file', problem ?? `${upload.name} has no rows.`);
  const { text = null, label = null } = mapping.fields;
  return { id: upload.id, name: upload.name, columns: mapping.columns, textColumn: text, labelColumn: label, rows };
}
