export interface Meters {
  accepted(posts: number): void;
  rejected(posts: number): void;
  committed(posts: number, duplicates: number, seconds: number): void;
  /** Posts that a classifier scored in one go, and how long it took. */
  classified(model: string, posts: number, seconds: number): void;
  /** From the log accepting a post to its window leaving on the WebSocket. */
  pushed(seconds: number): void;
  clients(count: number): void;
}

export const noMeters: Meters = {
  accepted() {},
  rejected() {},
  committed() {},
  classified() {},
  pushed() {},
  clients() {},
};
