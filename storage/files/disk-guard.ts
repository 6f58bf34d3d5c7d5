import { messageOf, TagpulseError } from '../../core/base/errors.ts';

/** Gives failures of the local disk the form that the `Files` port promises. */
export async function guardDisk<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    const message = code === 'ENOSPC' ? 'The disk is full' : `The data folder cannot be used: ${messageOf(error)}`;
    throw new TagpulseError('unavailable', message, { cause: error });
  }
}
