import { Readable } from 'node:stream';
import { crc32, deflateRawSync } from 'node:zlib';
import { pipeInput } from '../../../producer/files/input.ts';
import { PostReader } from '../../../producer/files/read-posts.ts';

/** Reads text or bytes, cut into chunks of the given sizes in turn. */
export async function read(content, options = {}, sizes = [65_536]) {
  const bytes = Buffer.from(content);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  }
  const reader = new PostReader(options);
  const batches = [];
  for await (const batch of reader.read(pipeInput('sample', Readable.from(chunks)))) batches.push(batch);
  const all = (key) => batches.flatMap((batch) => batch[key]);
  return {
    mapping: batches[0].mapping,
    posts: all('posts').map((post) => ({
      ...post,
      time: post.time === null ? null : new Date(post.time).toISOString(),
    })),
    texts: all('posts').map((post) => post.text),
    ids: all('posts').map((post) => post.id),
    lines: all('lines'),
    cells: all('cells'),
    rejects: all('rejects').map(({ line, reason }) => ({ line, reason })),
    warnings: all('warnings'),
    tally: reader.tally,
  };
}

/** Reads several files as one command does, and gives the tally and the posts that count. */
export async function readTogether(...contents) {
  const reader = new PostReader({ skipDuplicates: true });
  const posts = [];
  for (const content of contents) {
    const input = pipeInput('sample', Readable.from([Buffer.from(content)]));
    for await (const batch of reader.read(input)) posts.push(...batch.posts);
  }
  return { ids: posts.map(({ id }) => id), tally: reader.tally };
}

export const lines = (...rows) => `${rows.join('\n')}\n`;
export const jsonl = (...values) => lines(...values.map((value) => JSON.stringify(value)));

export function zip(files) {
  const fields = (...pairs) =>
    Buffer.concat(pairs.map(([size, value]) => Buffer.from(Uint32Array.of(value).buffer).subarray(0, size)));
  const bodies = [];
  const directory = [];
  for (const [name, content] of Object.entries(files)) {
    const [data, packed, path] = [Buffer.from(content), deflateRawSync(content), Buffer.from(name)];
    const about = fields(
      [2, 20],
      [2, 0],
      [2, 8],
      [4, 0],
      [4, crc32(data)],
      [4, packed.length],
      [4, data.length],
      [4, path.length],
    );
    const offset = Buffer.concat(bodies).length;
    directory.push(fields([4, 0x02014b50], [2, 20]), about, Buffer.alloc(10), fields([4, offset]), path);
    bodies.push(fields([4, 0x04034b50]), about, path, packed);
  }
  const [body, list, count] = [Buffer.concat(bodies), Buffer.concat(directory), Object.keys(files).length];
  return Buffer.concat([
    body,
    list,
    fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, list.length], [4, body.length], [2, 0]),
  ]);
}

/** A string becomes a shared string, `{ date }` a serial number shown as a date, and `{ xml }` stays as it is. */
export function workbook(sheets, properties = '') {
  const strings = [];
  const cell = (value, column, row) => {
    const at = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (value === null) return '';
    if (typeof value === 'string') return `<c ${at} t="s"><v>${strings.push(value) - 1}</v></c>`;
    if (value.xml) return `<c ${at} ${value.xml}</c>`;
    return value.date === undefined ? `<c ${at}><v>${value}</v></c>` : `<c ${at} s="1"><v>${value.date}</v></c>`;
  };
  const sheetXml = (rows) =>
    `<worksheet><sheetData>${rows.map((cells, row) => `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join('')}</row>`).join('')}</sheetData></worksheet>`;
  const names = Object.keys(sheets);
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="http://example.com/${type}" Target="${target}"/>`;
  return zip({
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${names.map((name) => `<sheet name="${name}" r:id="${name}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((name) => relation(name, 'worksheet', `${name}.xml`)).join('')}${relation('rId1', 'styles', '/xl/styles.xml')}${relation('rId2', 'sharedStrings', 'strings.xml')}</Relationships>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy hh:mm"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    ...Object.fromEntries(names.map((name) => [`xl/${name}.xml`, sheetXml(sheets[name])])),
    'xl/strings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
  });
}
