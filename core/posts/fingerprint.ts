function avalanche(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/** Hashes an id's first `length` characters into two halves, of which the second is never 0. It is a stored format. */
export function fingerprint(id: string, length: number, halves: Int32Array): void {
  let a = 0x9747b28c ^ length;
  let b = 0x1b873593;
  for (let at = 0; at < length; at++) {
    const code = id.charCodeAt(at);
    a = Math.imul(a ^ code, 0x9e3779b1);
    a ^= a >>> 15;
    b = Math.imul(b + code, 0x85ebca77) + a;
    b = (b << 13) | (b >>> 19);
  }
  halves[0] = avalanche(a + avalanche(b));
  halves[1] = avalanche(b ^ halves[0]) || 1;
}
