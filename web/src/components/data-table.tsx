import type { ComponentChildren, JSX } from 'preact';

export interface Column<T> {
  title: string;
  cell(row: T): ComponentChildren;
  class?: 'number' | 'grow' | 'wide-only' | 'number wide-only';
}

interface DataTableProps<T> {
  label: string;
  columns: Column<T>[];
  rows: readonly T[];
  class?: string;
}

export function DataTable<T>({ label, columns, rows, class: name = '' }: DataTableProps<T>): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a box that scrolls must be reachable by keyboard
    <section class={`table-scroll ${name}`} tabIndex={0} aria-label={`${label} table`}>
      <table class="table">
        <thead>
          <tr>
            {columns.map((column, index) => (
              <th key={index} scope="col" class={column.class}>
                {column.title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, rowIndex) => (
            <tr key={rowIndex}>
              {columns.map((column, index) => (
                <td key={index} class={column.class}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** The columns of a file's rows, as they stand. */
export function cellColumns(titles: string[]): Column<string[]>[] {
  return titles.map((title, index) => ({ title, cell: (row) => row[index] }));
}
