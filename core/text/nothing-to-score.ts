const BLANK = String.raw`[\s\p{Default_Ignorable_Code_Point}\u2800\ufffc]`;
/** What Reddit leaves in a post's place. Its longer notices hold a Markdown link, and some exports escape brackets. */
const NOTICE = String.raw`\\?\[ ?(?:(?:deleted(?: by user)?|removed(?: by moderators?)?|unavailable) ?\\?|removed by reddit(?:[^[\]]|\[[^[\]]*\])*)\]`;
/** How Reddit writes a comment that is only a picture. */
const PICTURE = String.raw`!\[(?:gif|img)\]\([^\s)]*\)|https://(?:i|preview)\.redd\.it/\S+(?!\S)`;
const NOTHING = new RegExp(`^(?:${BLANK}|${NOTICE}|${PICTURE})*$`, 'iu');

/** Whether a text is blank or only stands in for a post. Such a post is counted, but says nothing of mood. */
export function hasNothingToScore(text: string): boolean {
  return NOTHING.test(text);
}
