export const MB = 1024 * 1024;

export const LIMITS = {
  ingestBodyBytes: 16 * MB,
  postTextLength: 32_768,
  postIdLength: 512,
  postFieldLength: 512,
  postHashtags: 100,
  queryLength: 1024,
  queryDepth: 16,
  queryTerms: 100,
  phraseTokens: 40,
  phraseLength: 100,
  nearDistance: 100,
  tags: 2000,
  tagNameLength: 100,
  streams: 200,
  sockets: 5000,
  watchedStreams: 100,
  windowsPerPage: 5000,
  sampleTextLength: 2000,
  deadLetters: 1000,
  rememberedIds: 2_000_000,
} as const;
