import { signal } from '@preact/signals';
import { Download, Play } from 'lucide-preact';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { isNumericType, plainValue, sqlCsvLines } from '../../../core/csv/sql-csv.ts';
import type { SqlResult, SqlSchema } from '../../../core/wire/sql.ts';
import { send } from '../api/client.ts';
import { Field } from '../components/controls.tsx';
import { type Column, DataTable } from '../components/data-table.tsx';
import { Incomplete } from '../components/incomplete.tsx';
import { Loaded, Panel, Problem } from '../components/panel.tsx';
import { useAbortSignal } from '../components/use-abort.ts';
import { useAction } from '../components/use-action.ts';
import { formatCount, plural } from '../format.ts';
import { useGet } from '../state/resource.ts';

const ROWS_SHOWN = 200;

/** Kept outside the page, so that a look at the charts does not lose it. */
const draft = signal('SELECT stream, sentiment, count(*) AS posts\nFROM posts\nGROUP BY ALL\nORDER BY posts DESC');

function downloadCsv(result: SqlResult): void {
  const href = URL.createObjectURL(new Blob(sqlCsvLines(result), { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: 'query.csv' }).click();
  URL.revokeObjectURL(href);
}

function Result({ result }: { result: SqlResult }): JSX.Element {
  const { rows, types } = result;
  const columns = result.columns.map(
    (title, index): Column<unknown[]> => ({
      title,
      class: isNumericType(types[index]) ? 'number' : undefined,
      cell: (row) => (row[index] === null ? <i class="muted">null</i> : String(plainValue(row[index]))),
    }),
  );
  return (
    <>
      <div class="row row-between divided">
        <p class="muted" role="status">
          {plural(rows.length, 'row')}
          {rows.length > ROWS_SHOWN && `. The first ${formatCount(ROWS_SHOWN)} are shown, and the download has all.`}
        </p>
        <button type="button" class="button" onClick={() => downloadCsv(result)}>
          <Download size={14} /> Download CSV
        </button>
      </div>
      <DataTable class="sql-result" label="Result" columns={columns} rows={rows.slice(0, ROWS_SHOWN)} />
    </>
  );
}

const SCHEMA_COLUMNS: Column<SqlSchema['columns'][number]>[] = [
  { title: 'Column of posts', cell: ({ name, description }) => <code title={description}>{name}</code> },
  { title: 'Type', cell: ({ type }) => <span class="muted">{type.toLowerCase()}</span> },
];

export function SqlConsole(): JSX.Element {
  const schema = useGet<SqlSchema>('/api/sql/schema');
  const [result, setResult] = useState<SqlResult>();
  const left = useAbortSignal();
  const asked = useRef('');
  const run = useAction(async () => {
    setResult(undefined);
    setResult(await send<SqlResult>('POST', '/api/sql', { sql: asked.current }, left));
  });

  function runDraft(event?: Event): void {
    if (!run.busy) asked.current = draft.value;
    run.submit(event);
  }

  function tryExample(sql: string): void {
    draft.value = sql;
    runDraft();
  }

  return (
    <Panel title="SQL console" subtitle="One read-only DuckDB query over the posts of all streams">
      <div class="with-sidebar">
        <form class="stack" onSubmit={runDraft}>
          <Field label="SQL query" hideLabel>
            {(id) => (
              <textarea
                id={id}
                class="code"
                rows={8}
                spellcheck={false}
                value={draft.value}
                onInput={({ currentTarget }) => {
                  draft.value = currentTarget.value;
                }}
                onKeyDown={(event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && runDraft(event)}
              />
            )}
          </Field>
          <div class="row">
            <button type="submit" class="button primary" disabled={run.busy}>
              <Play size={14} /> {run.busy ? 'Running…' : 'Run query'}
            </button>
            <span class="muted small wide-only">or Ctrl + Enter</span>
          </div>
          <div class="chips small">
            <span class="muted">Examples</span>
            {schema.data.value?.examples.map(({ title, sql }) => (
              <button key={title} type="button" class="chip" onClick={() => tryExample(sql)}>
                {title}
              </button>
            ))}
          </div>
        </form>
        <Loaded resource={schema}>
          {({ columns }) => <DataTable class="sql-schema" label="Schema" columns={SCHEMA_COLUMNS} rows={columns} />}
        </Loaded>
      </div>
      <Problem>{run.error && <span class="sql-error">{run.error}</span>}</Problem>
      <Incomplete answer={result} reload={() => run.submit()} />
      {result && <Result result={result} />}
    </Panel>
  );
}
