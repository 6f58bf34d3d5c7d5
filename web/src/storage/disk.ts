import { computed, signal } from '@preact/signals';
import { MINUTE } from '../../../core/base/time.ts';
import type { WireStorage } from '../../../core/wire/storage.ts';
import { get } from '../api/client.ts';
import { Resource } from '../state/resource.ts';

export const storage = new Resource<WireStorage>(() => get('/api/storage'), { on: ['streams'], every: MINUTE });

export const keepsOnlyMatches = computed(() => storage.data.value?.archive === 'matched');

export const isStorageOpen = signal(false);

export function showStorage(isOpen: boolean): void {
  isStorageOpen.value = isOpen;
  if (isOpen) storage.reload();
}
