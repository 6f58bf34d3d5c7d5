import { join } from 'node:path';
import Libsql from 'libsql';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';

/** Returns the function that unlocks. The operating system drops the lock when the process dies, so none goes stale. */
export function lockFolder(dir: string): () => void {
  try {
    const db = new Libsql(join(dir, 'lock'));
    db.exec('PRAGMA busy_timeout = 300; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
    return () => {
      db.exec('COMMIT');
      db.close();
    };
  } catch (error) {
    const reason = /locked|busy/i.test(messageOf(error))
      ? 'is in use by another Tagpulse process. Stop that one, or choose another folder with --data.'
      : `cannot be locked: ${messageOf(error)}`;
    throw new TagpulseError('conflict', `The data folder ${dir} ${reason}`);
  }
}
