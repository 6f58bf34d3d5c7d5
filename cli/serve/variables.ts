import type { Command, Option } from 'commander';

const OFF = /^(0|false|no|off)$/i;
const ON = /^(1|true|yes|on)$/i;

function variableOf(flag: string): string {
  return `TAGPULSE_${flag.toUpperCase().replaceAll('-', '_')}`;
}

/** Adds the options, each with its `TAGPULSE_*` variable. */
export function addOptionsWithVariables(command: Command, options: Option[]): void {
  for (const option of options) command.addOption(option.env(variableOf(option.name())));
  command.parent?.hook('preSubcommand', (_program, chosen) => {
    if (chosen === command) for (const option of options) settleVariable(command, option);
  });
}

/** Commander takes any value of a switch's variable as on, and an empty one as a value. Users mean neither. */
function settleVariable(command: Command, option: Option): void {
  const name = option.envVar as string;
  // `--no-demo` also answers to TAGPULSE_DEMO=false.
  const positive = option.negate ? process.env[variableOf(option.name().slice('no-'.length))] : undefined;
  if (positive && OFF.test(positive)) process.env[name] ||= 'true';
  const value = process.env[name];
  const isSwitch = option.isBoolean() || option.negate;
  if (!value || (isSwitch && OFF.test(value))) delete process.env[name];
  else if (isSwitch && !ON.test(value)) command.error(`error: ${name} must be true or false`);
}
