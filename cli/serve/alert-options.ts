import { Option } from 'commander';
import { parseAddress } from '../../core/settings/address.ts';
import type { AlertSettings } from '../../service/settings.ts';

export interface AlertFlags {
  port: number;
  alertWebhook?: string[];
  publicUrl?: string;
}

/** Split at spaces only, since an address may hold a comma. */
function collectAddresses(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...(value.match(/\S+/g) ?? [])];
}

export const alertOptions: Option[] = [
  new Option('--alert-webhook <url>', 'send alerts here, as JSON that Slack accepts (repeatable)').argParser(
    collectAddresses,
  ),
  new Option('--public-url <url>', "the dashboard's address in alerts' links (default: this port on localhost)"),
];

export function toAlertSettings({ alertWebhook, publicUrl, port }: AlertFlags): AlertSettings {
  return {
    webhooks: [...new Set(alertWebhook)].map((address) => parseAddress(address, '--alert-webhook').href),
    publicUrl: parseAddress(publicUrl ?? `http://localhost:${port}`, '--public-url').href,
  };
}
