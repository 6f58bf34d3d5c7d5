import { type Markup, markup } from './markup.ts';

type Cell = string | Markup;

/** `shadeOf` gives each figure a background, from 0 to 1. */
export function table([heading, ...rows]: Cell[][], shadeOf?: (row: number, column: number) => number): Markup {
  const figure = (cell: Cell, shade: number | undefined): Markup =>
    shade
      ? markup`<td style="background:rgb(40 140 220/${(0.6 * shade).toFixed(2)})">${cell}</td>`
      : markup`<td>${cell}</td>`;
  const body = rows.map(
    ([name, ...cells], row) =>
      markup`<tr><th scope="row">${name}</th>${cells.map((cell, column) => figure(cell, shadeOf?.(row, column)))}</tr>`,
  );
  const head = heading.map((cell) => markup`<th scope="col">${cell}</th>`);
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}
