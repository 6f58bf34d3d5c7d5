import { describe, expect, it } from 'vitest';
import { PostSample } from '../../api/suggestions/post-sample.ts';
import { relatedForms } from '../../api/suggestions/related-forms.ts';
import { suggestTags } from '../../api/suggestions/suggest-tags.ts';

const sampleOf = (texts, total = undefined) =>
  new PostSample(
    texts.map((text) => ({ text })),
    total,
  );
const suggest = async (texts) =>
  (await suggestTags(sampleOf(texts), 'ignore', 10)).map(({ query, count }) => `${query} ${count}`);
const related = (query, texts) => relatedForms(sampleOf(texts), { query, accents: 'ignore' }, 20);
const formsOf = async (query, texts) => (await related(query, texts)).map(({ form }) => form).sort();

describe('suggested tags', () => {
  it('are hashtags, mentions and names, counted as their tags would be', async () => {
    const texts = [
      'Late again with @Zentro to New York #café',
      'Late bags in New York, thanks @Zentro #Café',
      'we were late on Monday, ask USER or @zentro #cafe',
      'so late on Monday with Malvix says USER',
      'is Malvix any better? #malvix',
      'no malvix for me',
    ];
    expect((await suggest(texts)).sort()).toEqual(['"New York" 2', '#Café 3', '@Zentro 3', 'Malvix 3']);
  });

  it.each([
    ['Москве 2', ['сегодня в Москве дождь', 'опять пробки в Москве']],
    ['コーヒー 2', ['朝のコーヒーがすき', 'このコーヒーはにがい']],
    ['地震 2', ['我们这里地震了', '又是地震，我们很怕']],
    ['삼성 2', ['삼성은 오늘 좋다', '오늘 삼성에서 샀다']],
    ['القاهرة 2', ['زحام فى القاهرة', 'مطر فى القاهرة']],
  ])('include %s, and no filler of its language', async (expected, texts) => {
    expect(await suggest(texts)).toEqual([expected]);
  });

  it('take nothing from one post that is passed on, and scale a sample’s counts', async () => {
    const copies = Array.from({ length: 8 }, (_, index) => `RT @fan${index}: we met Ottoline there #once`);
    expect(await suggestTags(sampleOf([...copies, 'a #tea', 'more #tea'], 1000), 'exact', 10)).toEqual([
      { query: '#tea', kind: 'hashtag', count: 200 },
    ]);
  });
});

describe('related forms', () => {
  const common = ['they dump it on the train', 'a train will dump it'];

  it('are the compounds and plurals of a name, not words that hold its letters', async () => {
    const texts = ['ask Trump now', '@realDonaldTrump hi', '#Trump2016', 'love trumps', '#dumptrump', '#trumptrain'];
    const silly = ['a trumpet', '#trumpet', '#Strumpets', 'he trumped it'];
    expect(await formsOf('trump', [...texts, ...silly, ...common])).toEqual([
      '#Trump2016',
      '#dumptrump',
      '#trumptrain',
      '@realDonaldTrump',
      'trumps',
    ]);
  });

  it.each([
    ['delayed', ['a delay', 'one delay', 'two delays', 'delaying it'], ['delay', 'delaying', 'delays']],
    ['car', ['two cars', 'she cared', 'a carpet', '#carpet', 'scar'], ['cars']],
    ['new', ['the news', 'in Newcastle', 'in Newcastle', 'in NewCastle'], []],
    ['united', ['we fly United', 'a unit', 'one unit', '#FlyUnited'], ['#FlyUnited']],
    ['"flat white"', ['#FlatWhite', 'flat', '#FlatWhiteLove'], ['#FlatWhite', '#FlatWhiteLove']],
    ['#tea', ['plain tea', '#teatime', '#team'], ['tea']],
    ['трамп', ['о Трампе', 'с Трампом', 'трамплин'], ['Трампе', 'Трампом']],
    ['مصر', ['#تحيا_مصر', 'لمصر', 'مصروف'], ['#تحيا_مصر', 'لمصر']],
    ['*', ['#tea'], []],
    ['-tea', ['tea #TeaTime'], []],
  ])('of %s', async (query, texts, expected) => {
    expect(await formsOf(query, texts)).toEqual(expected);
  });

  it.each([
    ['bag', 'bag OR bags', 3],
    ['bag OR case', 'bag OR case OR bags', 2],
    ['bag -tea', '(bag OR bags) -tea', 2],
    ['(bag OR case) lost', '(bag OR bags OR case) lost', 1],
  ])('count only the posts that %s lacks, and keep its conditions', async (query, wider, adds) => {
    const texts = ['bag and bags', 'lost bags', 'tea bags', 'bags in a case'];
    expect(await related(query, texts)).toEqual([{ form: 'bags', adds, query: wider }]);
  });

  it('are not offered where the query would pass its limits', async () => {
    const full = ['bag', ...Array.from({ length: 99 }, (_, index) => `w${index}`)].join(' OR ');
    expect(await related(full, ['bags'])).toEqual([]);
  });
});
