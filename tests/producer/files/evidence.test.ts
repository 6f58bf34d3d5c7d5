import { describe, expect, test } from 'vitest';
import { csvLine } from '../../../core/csv/csv-line.ts';
import { jsonl, lines, read, readTogether } from './support.ts';

const START = Date.UTC(2025, 2, 14, 9, 15);
const HOURS = 3_600_000;
const iso = (time) => new Date(time).toISOString();

/** What a column may hold, by row. A parent has four rows under it. */
const VALUES = {
  text: (row) => `The kettle boiled for the ${row}th time and I still like it a great deal, more than the last one`,
  title: (row) => `Day ${row} of tea`,
  html: (row) => `<p>The kettle boiled for the ${row}th time<br>and I still like it a great deal, and more</p>`,
  id: (row) => `75100000000000001${row + 11}`,
  id2: (row) => `86100000000000001${row + 11}`,
  spacedId: (row) => `4 900 000 000 1${row + 11}`,
  serial: (row) => 45730.25 + row,
  row: (row) => row + 1,
  time: (row) => iso(START + row * 9 * HOURS),
  local: (row) => iso(START + (row * 9 + 2) * HOURS).slice(0, 19),
  day: (row) => iso(START + row * 9 * HOURS).slice(0, 10),
  epoch: (row) => (START + row * 9 * HOURS) / 1000,
  scraped: (row) => iso(START + 900 * HOURS + row * 1000),
  ago: (row) => `${row + 2} days ago`,
  user: (row) => `kim_${row}`,
  name: (row) => `Kim Lane the ${row}th`,
  url: (row) => `https://social.example/p/${row}`,
  n: (row) => row % 5,
  kind: (row) => ['Forum Post Reply', 'Social Network Post'][row % 2],
  alt: (row) => `Photo by Kim on March ${row + 1}, 2025. May be an image of tea.`,
  byline: (row) => `Kim Lane\n@kim_${row}\n·\nMar 14`,
  none: () => '',
  parentId: (row) => `35000000000000000${(row >> 2) + 11}`,
  parentText: (row) => `Here is a long look at kettle number ${row >> 2}. `.repeat(4),
  parentTitle: (row) => `We try kettle number ${row >> 2}`,
  parentUser: (row) => `lee_${row >> 3}`,
  parentTime: (row) => iso(START - ((row >> 2) + 3) * 48 * HOURS),
};

/** From `heading=kind` pairs, where a plain heading is its own kind. */
function table(layout, rows = 12) {
  const columns = layout.split(',').map((column) => column.trim().split('='));
  const cellsOf = (row) => columns.map(([heading, kind = heading]) => VALUES[kind](row));
  return [columns.map(([heading]) => heading), ...Array.from({ length: rows }, (_, row) => cellsOf(row))]
    .map(csvLine)
    .join('');
}

// biome-ignore format: one layout a line
test.each([
  ['PRAW comments under their post', 'post_id=parentId,title=parentTitle,selftext=parentText,created_utc=parentTime,comment_id=id,comment_body=text,comment_created_utc=epoch,comment_author=user', 'comment_id|comment_created_utc|comment_body|comment_author'],
  ['Reddit comments with a post title', 'id,link_id=parentId,title=parentTitle,body=text,created_utc=epoch,author=user', 'id|created_utc|body|author'],
  ['Reddit posts by hand', 'Title=title,Post Text=text,ID=id,Score=n,Total Comments=n,Post URL=url', 'ID||Title,Post Text|'],
  ['Apify Reddit', 'body=text,communityName=kind,createdAt=time,html,id,scrapedAt=scraped,title,username=user', 'id|createdAt|title,body|username'],
  ['Bright Data Reddit', 'timestamp=scraped,post_id=id,user_posted=user,title,description=text,date_posted=time,community_description=parentText', 'post_id|date_posted|title,description|user_posted'],
  ['Bright Data comments', 'timestamp=scraped,post_id=parentId,post_date_created=parentTime,comment_id=id,comment_text=text,date_created=time,commenter_user_name=user', 'comment_id|date_created|comment_text|commenter_user_name'],
  ['Bright Data TikTok', 'post_id=id,description=text,create_time=time,profile_username=user,profile_biography=parentText,timestamp=scraped', 'post_id|create_time|description|profile_username'],
  ['Apify Instagram posts', 'alt=parentText,caption=text,firstComment=title,id,latestComments/0/text=title,latestComments/0/timestamp=scraped,ownerUsername=user,timestamp=time,type=kind', 'id|timestamp|caption|ownerUsername'],
  ['Apify TikTok', 'authorMeta/id=id2,authorMeta/name=user,authorMeta/signature=parentText,createTime=epoch,id,text', 'id|createTime|text|authorMeta/name'],
  ['Apify Facebook comments', 'postTitle=parentText,text,date=time,id,facebookId=parentId,profileName=name', 'id|date|text|profileName'],
  ['Apify YouTube comments', 'comment=text,cid=id,author=user,videoId=parentId,title=parentTitle', 'cid||comment|author'],
  ['TikTok research API', 'id,video_description=text,create_time=epoch,username=user,voice_to_text=parentText', 'id|create_time|video_description|username'],
  ['MediaCrawler notes', 'note_id=id,title,desc=text,time=epoch,last_update_time=scraped,nickname=user', 'note_id|time|title,desc|nickname'],
  ['MediaCrawler comments', 'comment_id=id,create_time=epoch,note_id=parentId,content=text,nickname=user,last_modify_ts=scraped', 'comment_id|create_time|content|nickname'],
  ['youtube-comment-downloader', 'cid=id,text,time=ago,author=user,votes=n,time_parsed=epoch', 'cid|time_parsed|text|author'],
  ['YouTube Data Tools', 'id,publishedAt=time,authorName=user,text=html,isReplyTo=parentId', 'id|publishedAt|text|authorName'],
  ['YouTube comments by hand', 'video_id=parentId,video_title=parentTitle,published_at=parentTime,textDisplay=html,textOriginal=text,comment_published_at=time,authorDisplayName=user', '|comment_published_at|textOriginal|authorDisplayName'],
  ['YouTube videos', 'video_id=id,title,channel_title=parentTitle,publish_time=time,description=text', 'video_id|publish_time|title,description|'],
  ['4CAT', 'id,thread_id=parentId,timestamp=local,unix_timestamp=epoch,author=user,subject=title,body=text', 'id|unix_timestamp|subject,body|author'],
  ['CrowdTangle Facebook', 'Page Name=name,User Name=user,Page Description=parentText,Page Created=parentTime,Post Created=time,Message=text,Link Text=title,Description=parentText', '|Post Created|Message|User Name'],
  ['Meltwater', 'Date=time,Document ID=id,Content Type=kind,Author Handle=user,Title=none,Opening Text=none,Hit Sentence=text', 'Document ID|Date|Hit Sentence|Author Handle'],
  ['Brandwatch', 'Query Id=parentId,Date=time,Title=title,Snippet=title,Full Text=text,Page Type=kind,Author=user,Resource Id=id', 'Resource Id|Date|Title,Full Text|Author'],
  ['Talkwalker', 'url,indexed=scraped,published=time,title,content=text,content_snippet=title,extra_author_attributes.name=name', '|published|title,content|'],
  ['Google Play', 'reviewId=id,userName=name,content=text,score=n,reviewCreatedVersion=n,at=time,replyContent=parentText,repliedAt=scraped', 'reviewId|at|content|userName'],
  ['App Store', 'date=time,review=text,rating=n,title,userName=user,developerResponse=parentText', '|date|title,review|userName'],
  ['Amazon', 'reviewerID=id2,asin=parentId,reviewerName=name,reviewText=text,summary=title,unixReviewTime=epoch,reviewTime=day', '|unixReviewTime|summary,reviewText|reviewerName'],
  ['Amazon with products', 'review_id=id,product_title=parentTitle,review_headline=title,review_body=text,review_date=day', 'review_id|review_date|review_headline,review_body|'],
  ['Datafiniti', 'id=parentId,name=parentTitle,dateAdded=parentTime,reviews.date=time,reviews.text=text,reviews.title=title,reviews.username=user', '|reviews.date|reviews.title,reviews.text|reviews.username'],
  ['Steam', 'recommendationid=id,review=text,timestamp_created=epoch,timestamp_updated=scraped', 'recommendationid|timestamp_created|review|'],
  ['Weibo search', 'id,bid=user,user_id=id2,用户昵称=name,微博正文=text,发布位置=kind,发布时间=time,发布工具=kind', 'id|发布时间|微博正文|用户昵称'],
  ['Bilibili', '序号=row,上级评论ID=parentId,评论ID=id,用户ID=id2,用户名=user,评论内容=text,评论时间=time,个性签名=parentText', '评论ID|评论时间|评论内容|用户名'],
  ['Japanese', '投稿ID=id,投稿日時=time,ユーザー名=user,タイトル=title,本文=text', '投稿ID|投稿日時|タイトル,本文|ユーザー名'],
  ['Korean', '번호=row,작성자=user,제목=title,내용=text,작성일=time', '|작성일|제목,내용|작성자'],
  ['Spanish', 'ID del comentario=id,Nombre de usuario=user,Fecha de publicación=time,Texto del comentario=text', 'ID del comentario|Fecha de publicación|Texto del comentario|Nombre de usuario'],
  ['Russian', 'Автор=user,Дата публикации=time,Заголовок=title,Текст отзыва=text', '|Дата публикации|Заголовок,Текст отзыва|Автор'],
  ['French', 'Identifiant=id,Pseudo=user,Contenu du message=text,Date de publication=time', 'Identifiant|Date de publication|Contenu du message|Pseudo'],
  ['PhantomBuster Instagram', 'description=text,pubDate=time,caption=alt,username=user,postId=id,timestamp=scraped', 'postId|pubDate|description|username'],
  ['Scweet', 'UserScreenName=user,Timestamp=time,Text=byline,Embedded_text=text', '|Timestamp|Embedded_text|UserScreenName'],
  ["comments beside their thread's author", 'comm_date=time,author=parentUser,user,comment=text', '|comm_date|comment|user'],
  ['a sheet with serial dates and spaced ids', 'post_id=parentId,comment_id=spacedId,comment=text,comment_date=serial', 'comment_id|comment_date|comment|'],
  ['a row number beside an id', 'id=row,comment_id=id,text', 'comment_id||text|'],
  ['one comment for each post', 'post_id=id2,comment_id=id,text', 'comment_id||text|'],
  ['one comment for each video', 'video_id=id2,text', '||text|'],
  ['a post with its top comment', 'id,top_comment_id=id2,text,top_comment=title', 'id||text|'],
  ['a category named like a text', 'content=kind,description=text', '||description|'],
  ['unknown headings', 'Pangalan ng tao=name,Sinabi niya=text', '||Sinabi niya|'],
])('the id, time, text and author are found in %s', async (_, layout, expected) => {
  const { mapping, tally } = await read(table(layout, 24));
  expect(['id', 'time', 'text', 'author'].map((field) => mapping.fields[field] ?? '').join('|')).toBe(expected);
  expect(tally).toMatchObject({ rows: 24, accepted: 24 });
});

test("a row of totals does not make the parent's id the posts'", async () => {
  const { mapping } = await read(`${table('post_id=id2,comment_id=id,comment=text,likes=n', 4)}Total,,,6\n`);
  expect(mapping.fields.id).toBe('comment_id');
});

test('a file of categories is not read as posts', async () => {
  await expect(read(table('id,Section=kind,when=time'))).rejects.toThrow(/no column holds/);
});

test('a text column that is empty at first is read when it fills later', async () => {
  const rows = Array.from({ length: 600 }, (_, row) => `${row},Forum Post Reply,${row < 550 ? '' : 'at last'}`);
  expect((await read(lines('id,Content Type,Full Text', ...rows))).tally.accepted).toBe(50);
});

describe('a text of several columns', () => {
  test.each([
    ['Tea', 'Teapots are fine', 'Tea\n\nTeapots are fine'],
    ['The lid is…', 'The lid is loose', 'The lid is loose'],
    ['Same words', 'Same words', 'Same words'],
    ['', 'Only a body', 'Only a body'],
    ['Only a title', 'NA', 'Only a title'],
    ['Comment', 'An answer', 'An answer'],
    ['Comment', '[deleted]', '[deleted]'],
    ['[deleted by user]', '[removed]', '[deleted by user]'],
  ])('"%s" and "%s" are %j', async (title, body, text) => {
    const { texts } = await read(lines('title,body', 'A title,and a body', `${title},${body}`));
    expect(texts[1]).toBe(text);
  });

  test.each([
    ['b,a', 'two\n\none'],
    ['1, 2', 'one\n\ntwo'],
    ['c, d', 'three'],
    ['a,c, d', 'one\n\nthree'],
  ])('the option %s joins them in its order', async (textColumn, text) => {
    expect((await read(lines('a,b,"c, d",n', 'one,two,three,4'), { textColumn })).texts).toEqual([text]);
  });

  test('titles count where many posts share one, if others have nothing else', async () => {
    const rows = Array.from({ length: 12 }, (_, row) => (row < 6 ? `Daily thread,About day ${row}` : `Link ${row},`));
    const { texts } = await read(lines('title,body', ...rows));
    expect([texts.length, texts[0], texts[11]]).toEqual([12, 'Daily thread\n\nAbout day 0', 'Link 11']);
  });

  test('the option leaves out a title that it does not name', async () => {
    expect((await read(lines('title,body', 'A title,a body'), { textColumn: 'body' })).texts).toEqual(['a body']);
  });
});

test.each([
  ['id,text,photos', '2,,https://social.example/a.jpg', 2],
  ['id,text,type', '2,,Photo', 2],
  ['id,caption,likes', '2,,5', 2],
  ['id,text,photos', '2,,[]', 1],
  ['id,text,profile_image', '2,,https://social.example/a.jpg', 1],
])('under %s, the row %s without text leaves %d posts', async (header, row, accepted) => {
  expect((await read(lines(header, '1,hello there,', row))).tally).toMatchObject({ rows: 2, accepted });
});

describe('cleaning', () => {
  const textsOf = async (...texts) => (await read(jsonl(...texts.map((text) => ({ text }))))).texts;

  test('HTML from a service becomes plain text, in the whole column', async () => {
    expect(
      await textsOf(
        'one<br />two &lt;b&gt; <a href="https://a.example">link</a>',
        'It&#39;s <b>loud</b>',
        'first<p>second <img alt="[哈哈]" src="a.png">',
        '&lt;!-- SC_OFF --&gt;&lt;div class="md"&gt;&lt;p&gt;R&amp;amp;D&lt;/p&gt;&lt;/div&gt;',
      ),
    ).toEqual(['one\ntwo <b> link', "It's loud", 'first\n\nsecond [哈哈]', 'R&D']);
  });

  test("a service's first tag may come late", async () => {
    const texts = await textsOf(...Array(600).fill('It&#39;s fine'), 'one<br>two');
    expect([texts[0], texts[600]]).toEqual(["It's fine", 'one\ntwo']);
  });

  test.each([[['<b>bold</b> <script>alert(1)</script>']], [['use <br> here', 'love it <3', 'if a < b']]])(
    'what people type about HTML stays: %j',
    async (texts) => {
      expect(await textsOf(...texts)).toEqual(texts);
    },
  );

  test.each([
    ['cafÃ© trÃ¨s bon', 'café très bon'],
    ['itâ€™s ðŸ˜€', 'it’s 😀'],
    ['it\u00e2\u0080\u0099s', 'it’s'],
    ['Ñ‡Ð°Ð¹', 'чай'],
    ['QUÃ‰ RICO', 'QUÉ RICO'],
    ['cafÃƒÂ©', 'café'],
    ...['“CAFÉ” e IRMÃ…', 'l’été\u00a0»', 'so groß“', 'café shows as cafÃ©'].map((text) => [text, text]),
  ])('%j is read as %j', async (written, text) => {
    expect(await textsOf(written)).toEqual([text]);
  });

  test('made ids are those of the first release, whatever is joined or cleaned since', async () => {
    const { ids } = await read(lines('title,body', 'One,cafÃ© au lait', 'Two,first<br>second'));
    expect(ids).toEqual(['r6j8dbv-1-464f32', 'r6j8dbv-2-cbj5ok']);
  });
});

describe('an id that comes with different texts', () => {
  const post = (id, text, minute = 0) => `${id},${iso(START + minute * 60_000)},${text}`;
  const file = (...rows) => lines('id,created_at,text', ...rows);

  test('keeps them all when it first shows deep in the file, and leaves the earlier ids alone', async () => {
    const rows = Array.from({ length: 3000 }, (_, row) => post(`p${row}`, `post number ${row}`));
    const other = post('p7', 'post number 7 it is not');
    const { ids, tally, warnings } = await read(file(...rows, other, other, rows[7]));
    expect(tally).toMatchObject({ accepted: 3001, duplicates: 2 });
    expect([ids[7], ids[3000], ids[3001], ids[3002]]).toEqual(['p7', expect.stringMatching(/^p7-/), ids[3000], 'p7']);
    expect(warnings).toEqual([expect.stringMatching(/"id".*"p7"/)]);
  });

  test('keeps the posts of files that each number their rows', async () => {
    const { tally } = await readTogether(file(post(1, 'tea'), post(2, 'milk')), file(post(1, 'rye'), post(2, 'milk')));
    expect(tally).toMatchObject({ accepted: 3, duplicates: 1 });
  });

  test('gives a post the same id wherever it stands, where that is common', async () => {
    const rows = Array.from({ length: 12 }, (_, row) => post(row % 6, `comment ${row}`, row));
    const { ids } = await read(file(...rows));
    expect((await read(file(...rows.toReversed()))).ids).toEqual(ids.toReversed());
    expect((await readTogether(file(...rows), file(rows[0]))).ids).toEqual(ids);
    expect((await readTogether(file(rows[0]), file(...rows))).tally).toMatchObject({ accepted: 12, duplicates: 1 });
  });

  test.each(['[deleted]', 'The lid is…', '"the lid is  loose!"'])(
    'is still one post if the other is %s',
    async (text) => {
      const { tally } = await readTogether(file(post('a1', 'The lid is loose')), file(post('a1', text)));
      expect(tally).toMatchObject({ accepted: 1, duplicates: 1 });
    },
  );

  test('is still one post if only its short link differs', async () => {
    const [one, other] = ['KfNh', 'Ac6G'].map((code) => post('a1', `see http://t.co/${code} now`));
    expect((await read(file(one, other))).tally).toMatchObject({ accepted: 1, duplicates: 1 });
  });

  test("is an edit if it is a network's own", async () => {
    const status = (content) => ({ id: '5', created_at: iso(START), content, account: { acct: 'kim' } });
    expect((await read(jsonl(status('frist'), status('first')))).tally).toMatchObject({ accepted: 1, duplicates: 1 });
  });
});
