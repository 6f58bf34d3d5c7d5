import { type Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../../core/base/errors.ts';
import { HOUR, parseDuration } from '../../core/base/time.ts';
import { ROLES, type Role } from '../../service/features/feature.ts';
import { wholeNumber } from '../option-values.ts';

function matching(form: RegExp, rule: string): (text: string) => string {
  return (text) => {
    if (form.test(text)) return text;
    throw new InvalidArgumentError(rule);
  };
}

function duration(text: string): number {
  try {
    return parseDuration(text);
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error)}.`);
  }
}

function roles(text: string): Role[] {
  const names = text.split(',').map((name) => name.trim());
  if (names.every((name): name is Role => (ROLES as readonly string[]).includes(name))) return names;
  throw new InvalidArgumentError(`The roles are ${ROLES.join(', ')}.`);
}

export const serviceOptions: Option[] = [
  new Option('--port <port>', 'the port to listen on; 0 picks a free one')
    .default(3000)
    .argParser(wholeNumber(0, 65_535)),
  new Option('--host <address>', 'the address to listen on').default('127.0.0.1'),
  new Option('--data <dir>', 'the data folder, shared by all processes').default('tagpulse-data'),
  new Option('--role <roles>', 'comma-separated roles of this process')
    .default(ROLES, ROLES.join(','))
    .argParser(roles),
  new Option('--namespace <name>', 'separates installations that share Kafka and Redis')
    .default('tagpulse')
    .argParser(matching(/^[A-Za-z\d][\w.-]{0,99}$/, 'It must have 1 to 100 ASCII letters, digits, "_", "." or "-".')),
  new Option('--kafka <brokers>', 'comma-separated host:port of Kafka brokers; needs --redis'),
  new Option('--redis <url>', 'a redis:// or rediss:// address; needs --kafka'),
  new Option('--partitions <count>', 'of a new topic: the most processors that can share the work')
    .default(4)
    .argParser(wholeNumber(1, 256)),
  new Option('--kafka-replicas <count>', 'of a new topic (default: one a broker, up to 3)').argParser(
    wholeNumber(1, 32),
  ),
  new Option('--retain-log <duration>', 'how long a new topic keeps records')
    .default(23 * HOUR, '23h')
    .argParser(duration),
  new Option('--kafka-tls', 'connect to Kafka with TLS'),
  new Option('--kafka-ca <file>', "the authority that signed the brokers' certificates; implies TLS"),
  new Option('--kafka-cert <file>', 'a client certificate; implies TLS'),
  new Option('--kafka-key <file>', "the client certificate's key"),
  new Option('--kafka-sasl <mechanism>', 'sign in to Kafka').choices(['plain', 'scram-sha-256', 'scram-sha-512']),
  new Option('--kafka-username <name>', 'for --kafka-sasl'),
  new Option('--kafka-password <password>', 'for --kafka-sasl; prefer the variable'),
  new Option('--redis-ca <file>', "the authority that signed a rediss:// server's certificate"),
];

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
