import { averageLink } from './average-link.ts';
import { addProducts, lengthOf, meansOf, type Rows, toUnitLength, transpose } from './vectors.ts';

const ROUNDS = 4;
/** The first round reads this many rows, each next one twice as many, and the last all. */
const FIRST_ROWS = 3000;
/** The most groups that are linked in the first round, and in each later one. This bounds the number of clusters. */
const FIRST_GROUPS = 1600;
const LATER_GROUPS = 1000;
/** The least average similarity at which two groups join, and at which a row joins a cluster. */
const LINK = 0.065;
const FIT = 0.035;
/** Clusters whose means have this cosine are one subject. */
const SAME_SUBJECT = 0.5;
/** A large cluster is the likelier home. Without this, one subject stays split by its posts' side remarks. */
const SIZE_POWER = 0.25;
/** A term that weighs less in a cluster's mean is left out of the index, which keeps its lists short. */
const LEAST_WEIGHT = 0.002;
/** A term in this share of the rows may be a subject. One that is commoner still is the background, like "flight". */
const KEYWORD_SHARE = { least: 0.03, most: 0.15 };
const KEYWORD_ROWS = 20;
/** A cluster is about a term if this share of its rows hold it. */
const ABOUT = 0.4;

/** Each row's cluster, or -1. Of two, the later counts. */
export function homesOf(rows: Rows, clusters: readonly number[][]): Int32Array {
  const homes = new Int32Array(rows.count).fill(-1);
  for (const [cluster, members] of clusters.entries()) for (const row of members) homes[row] = cluster;
  return homes;
}

/** The cluster with the highest scaled similarity among those that fit, or -1. */
function bestOf(similarities: Float32Array, scales: Float32Array): number {
  let nearest = -1;
  let best = 0;
  for (let cluster = 0; cluster < similarities.length; cluster++) {
    if (similarities[cluster] < FIT || similarities[cluster] * scales[cluster] <= best) continue;
    best = similarities[cluster] * scales[cluster];
    nearest = cluster;
  }
  return nearest;
}

/** Moves each of the first `count` rows to the cluster whose mean is nearest, or out of all. */
function reassign(rows: Rows, clusters: readonly number[][], count: number): number[][] {
  const means = meansOf(rows, clusters);
  const index = transpose(means, LEAST_WEIGHT);
  const homes = homesOf(rows, clusters);
  const scales = Float32Array.from(clusters, ({ length }, cluster) => length ** SIZE_POWER / lengthOf(means, cluster));
  const next = clusters.map((): number[] => []);
  const similarities = new Float32Array(clusters.length);
  for (let row = 0; row < count; row++) {
    addProducts(rows, row, index, similarities.fill(0));
    // A row's likeness to itself is no reason to stay.
    const home = homes[row];
    if (home >= 0) similarities[home] = (similarities[home] * clusters[home].length - 1) / (clusters[home].length - 1);
    const nearest = bestOf(similarities, scales);
    if (nearest >= 0) next[nearest].push(row);
  }
  return next.filter(({ length }) => length > 1);
}

/** The words of a subject that fills most of the rows weigh little, so its parts are too loose to link. Their means agree. */
function joinAlike(rows: Rows, clusters: readonly number[][]): number[][] {
  const means = meansOf(rows, clusters);
  for (let cluster = 0; cluster < means.count; cluster++) toUnitLength(means, cluster);
  const apart = clusters.map((_, cluster) => [cluster]);
  return averageLink(means, apart, SAME_SUBJECT).map((alike) => alike.flatMap((cluster) => clusters[cluster]));
}

/**
 * The rows of each common term that no cluster is about. Linking favours rare terms, so it scatters a broad subject,
 * such as lost bags, over many small clusters. These compete with them for its rows.
 */
function keywordClusters(rows: Rows, clusters: readonly number[][], count: number): number[][] {
  const { offsets, columns } = transpose({ ...rows, count });
  const homes = homesOf(rows, clusters);
  const least = Math.max(KEYWORD_ROWS, KEYWORD_SHARE.least * count);
  const found: number[][] = [];
  for (let term = 0; term < rows.width; term++) {
    const frequency = offsets[term + 1] - offsets[term];
    if (frequency < least || frequency > KEYWORD_SHARE.most * count) continue;
    const holders = [...columns.subarray(offsets[term], offsets[term + 1])];
    const held = new Int32Array(clusters.length);
    for (const row of holders) if (homes[row] >= 0) held[homes[row]]++;
    const settled = held.reduce((sum, each, at) => (each >= ABOUT * clusters[at].length ? sum + each : sum), 0);
    if (2 * settled < frequency) found.push(holders);
  }
  return found;
}

/**
 * Clusters rows of unit length, which must come in an order that says nothing of their subject. Each round links the
 * clusters so far with a bounded number of loose rows, and then lets every row choose its cluster. So the time grows
 * only in step with the rows. A row that fits none is in none.
 */
export function clusterRows(rows: Rows): number[][] {
  let clusters: number[][] = [];
  let read = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const count = round === ROUNDS - 1 ? rows.count : Math.min(rows.count, FIRST_ROWS << round);
    const keywords = round === 1 ? keywordClusters(rows, clusters, read) : [];
    if (round === ROUNDS - 1) clusters = joinAlike(rows, clusters);
    const homes = homesOf(rows, clusters);
    const groups = [...clusters];
    const most = round === 0 ? FIRST_GROUPS : LATER_GROUPS;
    for (let row = 0; row < count && groups.length < most; row++)
      if (homes[row] < 0 && rows.offsets[row + 1] > rows.offsets[row]) groups.push([row]);
    const linked = averageLink(rows, groups, LINK).filter(({ length }) => length > 1);
    clusters = reassign(rows, [...keywords, ...linked], count);
    read = count;
  }
  return clusters;
}
