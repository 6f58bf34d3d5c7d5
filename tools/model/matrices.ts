import { instantiate } from '../../sentiment/default/wasm.ts';
import { assemble } from './assemble.ts';

type Tile = (c: number, a: number, b: number, depth: number, aRow: number, aStep: number, width: number) => void;

const MEMORY_BYTES = 2 ** 27;
/** Products are summed in runs of this length, so that both operands stay in the cache. */
const DEPTH_RUN = 128;
export const TILE_ROWS = 4;
export const TILE_COLUMNS = 8;

const eachRow = (code: (row: number) => string): string => [0, 1, 2, 3].map(code).join('\n');
const rowAddress = (base: string, stride: string, row: number): string =>
  `(i32.add (local.get ${base}) (i32.mul (local.get ${stride}) (i32.const ${row})))`;
const addProduct = (sum: string, factor: string): string =>
  `(local.set ${sum} (f32x4.add (local.get ${sum}) (f32x4.mul (local.get $x) (local.get ${factor}))))`;
const addToResult = (sum: string, offset: number): string =>
  `(v128.store offset=${offset} (local.get $c) (f32x4.add (v128.load offset=${offset} (local.get $c)) (local.get ${sum})))`;

/** Adds one tile of A times B to C. Addresses and strides are in bytes. */
const KERNEL = `(module
  (import "host" "memory" (memory 1))
  (func (export "tile")
    (param $c i32) (param $a i32) (param $b i32) (param $depth i32) (param $aRow i32) (param $aStep i32) (param $width i32)
    (local $x v128) (local $left v128) (local $right v128)
    ${eachRow((row) => `(local $left${row} v128) (local $right${row} v128)`)}
    (loop $next
      (local.set $left (v128.load (local.get $b)))
      (local.set $right (v128.load offset=16 (local.get $b)))
      ${eachRow(
        (row) => `(local.set $x (v128.load32_splat ${rowAddress('$a', '$aRow', row)}))
          ${addProduct(`$left${row}`, '$left')} ${addProduct(`$right${row}`, '$right')}`,
      )}
      (local.set $a (i32.add (local.get $a) (local.get $aStep)))
      (local.set $b (i32.add (local.get $b) (local.get $width)))
      (br_if $next (local.tee $depth (i32.sub (local.get $depth) (i32.const 1)))))
    ${eachRow(
      (row) => `${addToResult(`$left${row}`, 0)} ${addToResult(`$right${row}`, 16)}
        (local.set $c (i32.add (local.get $c) (local.get $width)))`,
    )}))`;

export interface Product {
  /** Rounded up to a multiple of `TILE_ROWS`, so the matrices need that much room. */
  rows: number;
  /** A multiple of `TILE_COLUMNS`. */
  columns: number;
  depth: number;
  transposeLeft?: boolean;
}

/** Row-major matrices in WebAssembly memory, where SIMD multiplies them. Nothing is freed. */
export class Matrices {
  readonly #buffer: ArrayBuffer;
  readonly #tile: Tile;
  #used = 0;

  private constructor(buffer: ArrayBuffer, tile: Tile) {
    this.#buffer = buffer;
    this.#tile = tile;
  }

  static async create(): Promise<Matrices> {
    const { exports, buffer } = instantiate<{ tile: Tile }>(await assemble(KERNEL), MEMORY_BYTES);
    return new Matrices(buffer, exports.tile);
  }

  allocate(rows: number, columns: number): Float32Array {
    const matrix = new Float32Array(this.#buffer, this.#used, Math.ceil(rows / TILE_ROWS) * TILE_ROWS * columns);
    this.#used += matrix.byteLength;
    return matrix;
  }

  addProduct(sum: Float32Array, left: Float32Array, right: Float32Array, shape: Product): void {
    const { rows, columns, depth, transposeLeft } = shape;
    const tile = this.#tile;
    const leftRow = transposeLeft ? 4 : depth * 4;
    const leftStep = transposeLeft ? rows * 4 : 4;
    const width = columns * 4;
    for (let from = 0; from < depth; from += DEPTH_RUN) {
      const run = Math.min(DEPTH_RUN, depth - from);
      const b = right.byteOffset + from * width;
      for (let row = 0; row < rows; row += TILE_ROWS) {
        const c = sum.byteOffset + row * width;
        const a = left.byteOffset + row * leftRow + from * leftStep;
        for (let at = 0; at < width; at += TILE_COLUMNS * 4) tile(c + at, a, b + at, run, leftRow, leftStep, width);
      }
    }
  }
}
