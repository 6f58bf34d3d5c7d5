import { SaxesParser } from 'saxes';
import { messageOf } from '../../../core/base/errors.ts';
import { FILE_LIMITS } from '../limits.ts';
import { fileError } from '../table.ts';

export interface XmlHandlers {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Calls the handlers, and pauses after each chunk so that the caller can take what they gathered. */
export async function* walkXml(bytes: AsyncIterable<Buffer>, handlers: XmlHandlers): AsyncGenerator<void> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let depth = 0;
  let sinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > FILE_LIMITS.jsonDepth) throw fileError('its XML is nested too deeply');
    sinceTag = 0;
    handlers.open?.(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    handlers.close?.(localName(name));
  });
  parser.on('text', (text) => handlers.text?.(text));
  parser.on('cdata', (text) => handlers.text?.(text));
  parser.on('error', (error) => {
    throw fileError(`the workbook is damaged (${messageOf(error)})`, error);
  });

  const decoder = new TextDecoder();
  for await (const chunk of bytes) {
    sinceTag += chunk.length;
    if (sinceTag > 4 * FILE_LIMITS.rowLength) throw fileError('a cell is longer than the limit for a row');
    parser.write(decoder.decode(chunk, { stream: true }));
    yield;
  }
  parser.close();
}

export async function readXml(bytes: AsyncIterable<Buffer>, handlers: XmlHandlers): Promise<void> {
  for await (const _ of walkXml(bytes, handlers));
}

/** Gathers the text of a cell or shared string, without the reading aids that Japanese Excel adds. */
export class CellText {
  #text = '';
  #isInText = false;
  #isInReadingAid = false;

  open(name: string): void {
    if (name === 'rPh') this.#isInReadingAid = true;
    this.#isInText = (name === 't' || name === 'v') && !this.#isInReadingAid;
  }

  add(text: string): void {
    if (this.#isInText && this.#text.length <= FILE_LIMITS.rowLength) this.#text += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.#isInReadingAid = false;
    this.#isInText = false;
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return text.replace(/_x([\dA-F]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
}
