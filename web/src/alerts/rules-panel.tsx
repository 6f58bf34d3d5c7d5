import { SlidersHorizontal } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AlertRule, Sensitivity, WireAlertRule } from '../../../core/wire/alerts.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { send } from '../api/client.ts';
import { IconButton, Input, optionsOf, Select, Switch } from '../components/controls.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { Loaded, Panel } from '../components/panel.tsx';
import { TagName } from '../components/tag-name.tsx';
import { capitalise, formatNumber, plural } from '../format.ts';
import { allTags, canEdit } from '../state/catalog.ts';
import { useGet } from '../state/resource.ts';
import { attempt } from '../state/toasts.ts';

const SENSITIVITIES = optionsOf<Sensitivity>(['low', 'medium', 'high'], capitalise);

interface RuleProps {
  tag: WireTag;
  rule: AlertRule;
  save(change: Partial<AlertRule>): Promise<void>;
}

function RuleDialog({ tag, rule, save, onClose }: RuleProps & { onClose(): void }): JSX.Element {
  const [sensitivity, setSensitivity] = useState(rule.sensitivity);
  const [minPosts, setMinPosts] = useState(String(rule.minPosts));
  const [cooldown, setCooldown] = useState(String(rule.cooldownMinutes));
  const [webhook, setWebhook] = useState(rule.webhook);
  const submit = (): Promise<void> =>
    save({ sensitivity, webhook, minPosts: Number(minPosts), cooldownMinutes: Number(cooldown) });
  return (
    <FormDialog title="Alert rule" subtitle={tag.name} submit="Save" onSubmit={submit} onClose={onClose}>
      <Select label="Sensitivity" value={sensitivity} options={SENSITIVITIES} onChange={setSensitivity} />
      <Input label="Minimum posts" type="number" min={1} value={minPosts} onValue={setMinPosts} required />
      <Input
        label="Cooldown in minutes"
        type="number"
        min={0}
        step="any"
        value={cooldown}
        onValue={setCooldown}
        required
      />
      <Switch label="Send to the webhooks" checked={webhook} onChange={setWebhook} />
      <p class="muted small">
        Webhook addresses are set where the service starts, with <code>--alert-webhook</code>.
      </p>
    </FormDialog>
  );
}

function RuleRow(props: RuleProps): JSX.Element {
  const { tag, rule, save } = props;
  const [editing, setEditing] = useState(false);
  const toggle = (label: string, kind: 'volumeSpike' | 'sentimentDrop'): JSX.Element => (
    <Switch
      label={label}
      checked={rule[kind]}
      disabled={!canEdit.value}
      onChange={(on) => attempt(() => save({ [kind]: on }))}
    />
  );
  return (
    <li>
      <fieldset class="rule" aria-label={`Rule for ${tag.name}`}>
        <div class="row row-between">
          <h3>
            <TagName tag={tag} />
          </h3>
          {canEdit.value && (
            <IconButton
              icon={SlidersHorizontal}
              label={`Edit the rule for ${tag.name}`}
              onClick={() => setEditing(true)}
            />
          )}
        </div>
        <div class="row">
          {toggle('Volume spike', 'volumeSpike')}
          {toggle('Sentiment drop', 'sentimentDrop')}
        </div>
        <p class="muted small">
          {capitalise(rule.sensitivity)} sensitivity · at least {plural(rule.minPosts, 'post')} ·{' '}
          {formatNumber(rule.cooldownMinutes)} min cooldown
        </p>
      </fieldset>
      {editing && <RuleDialog {...props} onClose={() => setEditing(false)} />}
    </li>
  );
}

export function RulesPanel(): JSX.Element {
  const rules = useGet<WireAlertRule[]>('/api/alert-rules', undefined, { on: ['alert-rules', 'settings'] });
  const byId = new Map(allTags.value.map((tag) => [tag.id, tag]));

  function save(tagId: string, change: Partial<AlertRule>): Promise<void> {
    return rules.change(
      (list) => list.map((rule) => (rule.tagId === tagId ? { ...rule, ...change } : rule)),
      () => send('PATCH', `/api/alert-rules/${tagId}`, change),
    );
  }

  return (
    <Panel title="Rules" subtitle="Each tag is compared with its own recent baseline">
      <Loaded resource={rules} empty="Add a tag on the Live page, and its rule appears here.">
        {(list) => (
          <ul class="items">
            {list.map((rule) => {
              const tag = byId.get(rule.tagId);
              return tag && <RuleRow key={tag.id} tag={tag} rule={rule} save={(change) => save(tag.id, change)} />;
            })}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}
