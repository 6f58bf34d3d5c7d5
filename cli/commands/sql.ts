import { type Command, Option } from 'commander';

export function addSqlCommand(program: Command): void {
  program
    .command('sql')
    .description('run one read-only query over the table `posts` of a running service')
    .argument('<query>', 'a SELECT statement, or - to read it from standard input')
    .addOption(new Option('--url <url>', 'the service').env('TAGPULSE_URL').default('http://127.0.0.1:3000'))
    .addOption(new Option('--token <token>', "the service's token, if it has one").env('TAGPULSE_TOKEN'))
    .addOption(new Option('--format <format>', 'how to print rows').choices(['table', 'jsonl', 'csv']).default('table'))
    .action(async (query, flags) => {
      const { runSql } = await import('../run-sql.ts');
      await runSql(query, flags);
    });
}
