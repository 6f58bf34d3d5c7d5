import type { JSX } from 'preact';
import type { WireSample } from '../../../core/wire/windows.ts';
import { Verdict } from '../components/sentiment.tsx';
import { formatCompact, formatMoment } from '../format.ts';
import { explanationOf } from './explanations.ts';
import { MarkedText } from './marked-text.tsx';

type ShownPost = WireSample & { followers?: number; lang?: string; detectedLang?: string };

function PostItem({ post }: { post: ShownPost }): JSX.Element {
  const scored = post.score === null ? undefined : explanationOf(post.text, post.detectedLang ?? post.lang);
  return (
    <li class="post">
      <p class="post-text" dir="auto">
        {scored ? <MarkedText scored={scored} /> : post.text}
      </p>
      <p class="post-meta">
        <Verdict label={post.sentiment} score={post.score} />
        {post.author && <bdi class="truncate">{post.author}</bdi>}
        {post.followers !== undefined && <span class="wide-only">{formatCompact(post.followers)} followers</span>}
        <time dateTime={post.time}>{formatMoment(post.time)}</time>
      </p>
    </li>
  );
}

export function PostList({ posts }: { posts: ShownPost[] }): JSX.Element {
  return (
    <ul class="posts">
      {posts.map((post) => (
        <PostItem key={post.id} post={post} />
      ))}
    </ul>
  );
}
