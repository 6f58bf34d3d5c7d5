import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { LIVE_STREAM } from '../../../core/streams/stream.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { Switch } from '../components/controls.tsx';
import { streamName, streams } from '../state/catalog.ts';

type Choice = WireTag['streams'];

export function StreamsField({ value, onChange }: { value: Choice; onChange(value: Choice): void }): JSX.Element {
  const [initial] = useState(value);
  const current = streamName.value ?? LIVE_STREAM;
  // A tag may name a stream that has no posts yet, as `live` has none before a source is switched on.
  const existing = (streams.data.value ?? []).map(({ name }) => name);
  const names = [...new Set([...existing, ...(initial ?? []), current, LIVE_STREAM])].sort();
  return (
    <>
      <Switch
        label="Count in every stream"
        checked={value === null}
        onChange={(all) => onChange(all ? null : (initial ?? [current]))}
      />
      {value && (
        <fieldset class="chips stream-choices" aria-label="Streams in which it counts">
          {names.map((name) => (
            <label key={name} class="chip">
              <input
                type="checkbox"
                checked={value.includes(name)}
                onChange={({ currentTarget }) =>
                  onChange(names.filter((each) => (each === name ? currentTarget.checked : value.includes(each))))
                }
              />
              <bdi class="truncate">{name}</bdi>
            </label>
          ))}
        </fieldset>
      )}
      {value?.length === 0 && <p class="muted small">Choose at least one stream.</p>}
    </>
  );
}
