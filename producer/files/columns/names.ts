import type { Field } from '../table.ts';

/** `tweetCreated_at`, `Tweet created (at)` and `tweet.created.at` have the same words. */
export function wordsOf(name: string): string[] {
  const spaced = name.normalize('NFKC').replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  return spaced.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

export function keyOf(name: string): string {
  return wordsOf(name)
    .join('')
    .replace(/of(the)?(tweet|post)$/, '');
}

const NAMES: Record<Field, string> = {
  text: `fulltext tweetfulltext text tweettext tweet rawcontent originaltweet tweetcontent content posttext statustext
    sentimenttext rawtext originaltext tweetbody body message tweets sentence comment review cleantext renderedcontent
    texto texte testo tekst teks inhalt nachricht contenu mensaje mensagem текст 本文 テキスト 内容`,
  time: `tweetcreatedat tweetcreated tweetcreatedutc tweetdatetime tweettimestamp tweetdate tweettime tweetat postdate
    posttime createdat createdatutc postedat postedtime publishedat publishdate datetime dateutc timestamp timestamputc
    timestampms date createdutc createdtime createddate datecreated creationdate creationtime created published posted
    time ts epoch utc datum zeit fecha 日時 日付 时间 дата`,
  id: `tweetidstr tweetid restid statusidstr statusid postid idstr id idnumberlong uri textid messageid commentid reviewid itemid guid uuid ids`,
  author: `screenname userscreenname authorusername userusername authorhandle userhandle username handle twitterhandle
    author fromuser user authorname acct account name authorid userid useridstr`,
  lang: 'lang language tweetlang tweetlanguage languagecode isolanguagecode',
  hashtags: 'hashtags entitieshashtags hashtag tweethashtags',
  topic: 'topic topics topicname category',
  label: 'sentimentlabel label sentiment airlinesentiment polarity target class emotion labels category',
  followers: `followers followerscount followercount userfollowers userfollowerscount authorfollowers
    authorfollowerscount authorpublicmetricsfollowerscount`,
  likes: `likes likecount likescount publicmetricslikecount favoritecount favouritecount favorites favourites nlikes
    numberoflikes tweetlikes favcount`,
  reposts: 'reposts repostcount retweetcount retweetscount publicmetricsretweetcount retweets nretweets reblogscount',
  replies: 'replies replycount repliescount publicmetricsreplycount nreplies',
  quotes: 'quotes quotecount quotescount publicmetricsquotecount',
  isRepost: `isrepost isretweet isrt retweet referencedtweetsretweetedid retweetedstatusid retweetedstatusidstr
    retweetedtweetid retweetid retweetstatusid`,
};

/** For each field, the keys of its usual column names, best first. */
export const KNOWN_NAMES = new Map(Object.entries(NAMES).map(([field, keys]) => [field as Field, keys.split(/\s+/)]));

const ALL_NAMES = new Set([...KNOWN_NAMES.values()].flat());

export function isKnownName(cell: string): boolean {
  return cell.length <= 60 && !/^\s*[#@]|[!?.]\s*$/.test(cell) && ALL_NAMES.has(keyOf(cell));
}

const ABOUT_OTHERS =
  /^(?:user|author|account|profile|owner|worker|retweet|retweeted|rt|quoted|referenced|reply|parent|poll|place|media)/;
const ABOUT_HANDLING =
  /^(?:judg|annotat|label|join|birth|retriev|collect|scrap|crawl|fetch|harvest|download|export|import|insert|ingest|index|process|updat|modif|edit|delet|expir|last)/;

/** Whether a column is about the author, another post or the dataset's making, and so not about this post. */
export function isAboutSomethingElse(name: string): boolean {
  // CrowdFlower starts the names of its own columns with an underscore.
  return /^\s*_/.test(name) || wordsOf(name).some((word) => ABOUT_OTHERS.test(word) || ABOUT_HANDLING.test(word));
}
