/** Compiled code grows as the page warms up, and native nodes include the debugger's own records of requests. */
const NOT_THE_PAGES_DATA = new Set(['code', 'native']);

/**
 * The bytes of JavaScript values that the page can still reach. A snapshot holds the page still, whereas a reading
 * taken after a collection also counts the garbage of any redraw in between, which is megabytes.
 */
export async function reachableBytes(page) {
  const session = await page.context().newCDPSession(page);
  const chunks = [];
  session.on('HeapProfiler.addHeapSnapshotChunk', ({ chunk }) => chunks.push(chunk));
  await session.send('HeapProfiler.takeHeapSnapshot');
  await session.detach();

  const { snapshot, nodes } = JSON.parse(chunks.join(''));
  const fields = snapshot.meta.node_fields;
  const [typeAt, sizeAt] = [fields.indexOf('type'), fields.indexOf('self_size')];
  const types = snapshot.meta.node_types[typeAt];
  let bytes = 0;
  for (let at = 0; at < nodes.length; at += fields.length) {
    if (!NOT_THE_PAGES_DATA.has(types[nodes[at + typeAt]])) bytes += nodes[at + sizeAt];
  }
  return bytes;
}
