import { TagpulseError } from '../../core/base/errors.ts';

export const HUB_PREFIX = 'hf:';

/** `hf:OWNER/NAME[@REVISION]` or a folder, then any of `,labels=A+B`, `,languages=A+B` and `,file=PATH`. */
export interface ModelName {
  /** The name without its settings. */
  source: string;
  /** The settings as written, each after its comma. */
  settings: string;
  labels?: string[];
  languages?: string[];
  file?: string;
}

export interface HubAddress {
  repository: string;
  revision: string;
}

const SETTINGS = /(?:,\w+=[^,]*)*$/;
/** No part starts with a dot, since the parts become paths in the cache and at the hub. */
const HUB_SOURCE = /^hf:(\w[\w.-]*\/\w[\w.-]*)(?:@(\w[\w.-]*(?:\/\w[\w.-]*)*))?$/;

export function modelError(message: string, cause?: unknown): TagpulseError {
  return new TagpulseError('invalid_model', message, { cause });
}

export function isOnHub(name: string): boolean {
  return name.startsWith(HUB_PREFIX);
}

export function withoutSettings(name: string): string {
  return name.replace(SETTINGS, '');
}

export function parseModelName(text: string): ModelName {
  const source = withoutSettings(text);
  const name: ModelName = { source, settings: text.slice(source.length) };
  for (const [, key, value] of name.settings.matchAll(/,(\w+)=([^,]*)/g)) {
    if (key === 'labels' || key === 'languages') name[key] = value.split('+');
    else if (key === 'file') name.file = value;
    else throw modelError(`A model has no setting "${key}". There are labels, languages and file.`);
  }
  return name;
}

export function hubAddressOf({ source }: ModelName): HubAddress {
  const [, repository, revision = 'main'] = HUB_SOURCE.exec(source) ?? [];
  if (repository) return { repository, revision };
  throw modelError(
    `"${source}" is not a model's name on Hugging Face. Write hf:OWNER/NAME, and any setting as in ",labels=negative+positive".`,
  );
}
