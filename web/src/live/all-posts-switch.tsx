import type { JSX } from 'preact';
import { Switch } from '../components/controls.tsx';
import { showsAllPosts } from '../state/all-posts.ts';
import { navigate, view } from '../state/view.ts';

/** Absent while all posts are shown for want of anything else. */
export function AllPostsSwitch(): JSX.Element | null {
  const { allPosts } = view.value;
  if (showsAllPosts.value && !allPosts) return null;
  return <Switch label="All posts" checked={allPosts} onChange={(on) => navigate({ allPosts: on }, 'replace')} />;
}
